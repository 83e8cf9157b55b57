"""Compile a pure JAX function for a plan, call it on flat arrays, and differentiate it.

A function of one sea state is mapped over all of them, which keeps its Jacobian block-diagonal.
Rows go through it in blocks, and whole arrays are padded, so the compiled code has fixed sizes.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from math import prod
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.extend.core import Literal

from .compilation import LIGHT, WIDE, Job, compiled, traced
from .plan import Plan
from .signature import Signature, call, parameter_names, slices
from .site import Batch
from .variables import VARIABLES

Pair = tuple[str, str]  # an output and an input
_DIRECTIONS = 9  # that `along` follows in one call
_MANY_OUTPUTS = 10  # in a row, from which its Jacobian is `WIDE`
_WIDE_ROWS = 8  # of such a Jacobian at a time, so that its work stays in the processor's cache


class Binding(Signature):
    """A function tied to a plan, for one kind of row or for none.

    `given` holds an example of one row of each argument that the caller supplies with each call.
    """

    def __init__(
        self,
        function: Callable,
        plan: Plan,
        per: str | None = None,
        given: dict[str, Any] | None = None,
    ) -> None:
        self.per, self.batch = per, plan.site.batches[per] if per else Batch(1, 1, {}, {})
        self._example, names = given or {}, set(parameter_names(function, plan.settings))
        data = {name: value for name, value in self.batch.data.items() if name in names}
        shared = {name: v for name, v in plan.constants.items() if name in names - data.keys()}
        arrays = dict.fromkeys([*data, *shared, *self._example])
        super().__init__(function, plan, **arrays)
        self._settings = {n: value for n, value in self.constants.items() if n not in arrays}

        size, block = self.batch[:2]
        self._blocks = np.minimum(np.arange(size + -size % block), size - 1).reshape(-1, block)
        own, common = {}, {}  # where in the flat inputs each row's own and the shared values lie
        for name, at in self.inputs.items():
            index = np.arange(at.start, at.stop).reshape(self.shape(name))
            kind = VARIABLES[name].per
            if kind in self.batch.indices:
                own[name] = index[self.batch.indices[kind]]
            else:
                common[name] = index[plan.site.padded(kind)] if kind else index
        self._own_shapes = {name: index.shape[1:] for name, index in own.items()}
        self._common_shapes = {name: index.shape for name, index in common.items()}
        self._own = np.hstack(
            [np.empty((size, 0), int), *(index.reshape(size, -1) for index in own.values())]
        )[self._blocks]
        self._common = np.concatenate([np.empty(0, int), *common.values()], axis=None)
        self._data = jax.device_put(
            [{name: value[rows] for name, value in data.items()} for rows in self._blocks]
        )
        self._shared = jax.device_put(shared)
        self._key = per, self._settings, self._own_shapes, self._common_shapes
        self._steady = {name for name in self.inputs if VARIABLES[name].steady}
        self._jobs: dict[str, Job] = {}

    def raw(self, x: np.ndarray, **given: Any) -> Any:
        """The function's own return value, with a first axis over the batch if there is one."""
        found = jax.tree.map(self._joined, *self._run("raw", x, given))
        return found if self.per else jax.tree.map(lambda leaf: leaf[0], found)

    def arrays(self, x: np.ndarray) -> dict[str, np.ndarray]:
        """The fields of the return value as writable arrays, for Numba, with a first axis of rows.

        They leave the compiled code as one table, which is quicker than `raw` for many fields.
        """
        table = np.concatenate(list(self._run("records", x, {})))[: self.batch.size]
        records = table.view(self.record)[:, 0]
        return {name: records[name].copy() for name in self.record.names or ()}

    def value(self, x: np.ndarray, **given: Any) -> np.ndarray:
        """The outputs as one array."""
        table = self._joined(*self._run("value", x, given))
        return table.ravel()[self._order]

    def jacobian_for(self, names: Iterable[str]) -> str:
        """The kind of Jacobian that serves for derivatives by some variables.

        For a function of rows, one without the steady variables is quicker to compile and run.
        """
        some_are_steady = 0 < len(self._steady) < len(self.inputs)
        lean = self.per and some_are_steady and self._steady.isdisjoint(names)
        return "design_jacobian" if lean else "jacobian"

    def partials(self, x: np.ndarray, into: Mapping[Pair, np.ndarray], **given: Any) -> None:
        """Write each pair's partials into its array: the entries of its `pattern`, or a matrix.

        A matrix keeps its last columns if the function does not see those entries.
        """
        jacobian = self.jacobian_for(wrt for _, wrt in into)
        size, widths, copies, repeats = self.batch.size, self._widths(jacobian), [], []
        for (of, wrt), array in into.items():
            rows, columns, kind = self._heights[of], widths[wrt], VARIABLES[wrt].per
            array = array.reshape(size, rows.stop - rows.start, -1)
            if kind and wrt in self._common_shapes:
                entry = prod(self.plan.entry_shape(wrt))
                array = array[..., : self.plan.site.spans[kind] * entry]
                end = columns.start + array.shape[-1]
                if not self.per:  # a largest value may be shared with the last entry's repeats
                    repeats.append((array[..., -entry:], rows, slice(end, columns.stop)))
                columns = slice(columns.start, end)
            copies.append((array, rows, columns))
        for indices, found in zip(self._blocks, self._run(jacobian, x, given), strict=True):
            block = np.asarray(found)[: size - indices[0]]
            if not np.isfinite(block.sum()):
                raise FloatingPointError
            at = slice(indices[0], indices[0] + len(block))
            for array, rows, columns in copies:
                array[at] = block[:, rows, columns]
            for last, rows, columns in repeats:
                last += block[:, rows, columns].reshape(*last.shape[:2], -1, last.shape[2]).sum(2)

    def along(self, x: np.ndarray, directions: np.ndarray, **given: Any) -> np.ndarray:
        """Directional derivatives of the outputs: a Jacobian-vector product for each direction."""
        padded = np.vstack([directions, np.zeros((-len(directions) % _DIRECTIONS, x.size))])
        found = [
            self._joined(*self._run("along", np.vstack([x, group]).T, given))
            for group in padded.reshape(-1, _DIRECTIONS, x.size)
        ]
        tables = [table.reshape(-1, _DIRECTIONS)[self._order].T for table in found]
        return np.vstack(tables)[: len(directions)]

    def pattern(self, of: str, wrt: str) -> dict[str, np.ndarray]:
        """The rows and columns of a partial's entries, unless it is dense."""
        if wrt not in self._own_shapes:
            return {}
        rows = np.arange(prod(self.shape(of))).reshape(self.batch.size, -1, 1)
        columns = np.arange(prod(self.shape(wrt))).reshape(self.shape(wrt))
        columns = columns[self.batch.indices[str(VARIABLES[wrt].per)]].reshape(
            self.batch.size, 1, -1
        )
        rows, columns = np.broadcast_arrays(rows, columns)
        return {"rows": rows.ravel(), "cols": columns.ravel()}

    def dependencies(self) -> list[Pair]:
        """The (output, input) pairs whose partials can be nonzero, from the traced program."""

        def trace() -> list[Pair]:
            x, constants = self._one_row()
            graph = jax.make_jaxpr(self._real)(x, constants).jaxpr
            sources = {atom: {name} for atom, name in zip(graph.invars, x, strict=False)}

            def reach(atoms: Any) -> set[str]:
                found = [sources.get(atom, ()) for atom in atoms if not isinstance(atom, Literal)]
                return set().union(*found)

            for operation in graph.eqns:
                sources.update(dict.fromkeys(operation.outvars, reach(operation.invars)))
            ends = zip(self.outputs, graph.outvars, strict=True)
            return [(of, wrt) for of, end in ends for wrt in sorted(reach([end]))]

        return traced(self.function, ("dependencies", self._key), trace)

    def prepare(self, kind: str) -> Job:
        """Start to load or compile `raw`, `records`, `value`, `along` or a Jacobian."""
        if kind not in self._jobs:
            rows, jacobian = {"raw": self._apply, "records": self._packed}, "jacobian" in kind
            row = partial(self._jacobian, kind) if jacobian else rows.get(kind, self._flat)
            wide = jacobian and self._height >= _MANY_OUTPUTS

            def block(common: Array, own: Array, shared: dict, data: dict) -> Any:
                def one(own: Array, data: dict) -> Any:
                    values = _split(common, self._common_shapes) | _split(own, self._own_shapes)
                    return row(values, shared | data)

                if self.per and wide:
                    return jax.lax.map(lambda row: one(*row), (own, data), batch_size=_WIDE_ROWS)
                if self.per:
                    return jax.vmap(one)(own, data)
                return jax.tree.map(lambda leaf: jnp.asarray(leaf)[None], one(own[0], data))

            def tangents(common: Array, own: Array, shared: dict, data: dict) -> Array:
                """A last axis holds the inputs, and then each direction."""

                def one(*direction: Array) -> Array:
                    point = common[..., 0], own[..., 0]
                    return jax.jvp(lambda a, b: block(a, b, shared, data), point, direction)[1]

                return jax.vmap(one, -1, -1)(common[..., 1:], own[..., 1:])

            given = jax.tree.map(lambda leaf: np.stack([leaf] * self.batch.block), self._example)
            function, last = (tangents, (1 + _DIRECTIONS,)) if kind == "along" else (block, ())
            numbers = np.zeros(self._common.shape + last), np.zeros(self._own.shape[1:] + last)
            arguments = *numbers, self._shared, self._data[0] | given
            options = LIGHT if not self.per else WIDE if wide else {}
            self._jobs[kind] = compiled(
                self.function, (kind, self._key), function, *arguments, options=options
            )
        return self._jobs[kind]

    def _run(self, kind: str, x: np.ndarray, given: dict) -> Iterator:
        function, common = self.prepare(kind)(), x[self._common]
        parts = zip(x[self._own], self._data, self._blocks, strict=True)
        for own, data, rows in parts:
            yield function(common, own, self._shared, data | _rows_of(given, rows))

    def _joined(self, *blocks: Array) -> np.ndarray:
        joined = np.asarray(blocks[0]) if len(blocks) == 1 else np.concatenate(blocks)
        return joined[: self.batch.size]

    def _one_row(self) -> tuple[dict, dict]:
        """Variables and constants to trace the function with."""
        shapes = self._own_shapes | self._common_shapes
        row = {name: value[0] for name, value in self.batch.data.items()}
        x = {name: np.zeros(shapes[name]) for name in sorted(shapes)}
        return x, self._shared | row | self._example

    @cached_property
    def record(self) -> np.dtype:
        """The layout of one row of the table from which `arrays` takes its fields."""

        def trace() -> np.dtype:
            return _layout(jax.eval_shape(self._apply, *self._one_row()))

        return traced(self.function, ("record", self._key), trace)

    @cached_property
    def _heights(self) -> dict[str, slice]:
        """Each output's place within a row."""
        return slices({name: prod(self.plan.entry_shape(name)) for name in self.outputs})

    def _widths(self, kind: str) -> dict[str, slice]:
        """The place, within a row of a kind of Jacobian, of each input that it is by."""
        shapes = self._own_shapes | self._common_shapes
        names = shapes.keys() - self._steady if kind == "design_jacobian" else shapes
        return slices({name: prod(shapes[name]) for name in shapes if name in names})

    @property
    def _height(self) -> int:
        """How many outputs a row has."""
        return list(self._heights.values())[-1].stop

    @cached_property
    def _order(self) -> np.ndarray:
        """Where each entry of the flat outputs lies in the table of rows."""
        places = np.arange(list(self.outputs.values())[-1].stop).reshape(self.batch.size, -1)
        return np.concatenate([places[:, at] for at in self._heights.values()], axis=None)

    def _apply(self, variables: dict, constants: dict) -> Any:
        values = {
            name: jax.lax.complex(value[..., 0], value[..., 1])
            if VARIABLES[name].complex
            else value
            for name, value in variables.items()
        }
        return call(self.function, {**values, **constants, **self._settings})

    def _real(self, variables: dict, constants: dict) -> list[Array]:
        values = jax.tree.leaves(self._apply(variables, constants))
        return [
            _pairs(value) if VARIABLES[name].complex else value
            for name, value in zip(self.outputs, values, strict=True)
        ]

    def _flat(self, variables: dict, constants: dict) -> Array:
        return jnp.concatenate([jnp.ravel(value) for value in self._real(variables, constants)])

    def _packed(self, variables: dict, constants: dict) -> Array:
        leaves = jax.tree.leaves(self._apply(variables, constants))
        return jnp.hstack(
            [jnp.ravel(_pairs(leaf) if jnp.iscomplexobj(leaf) else leaf) for leaf in leaves]
        )

    def _jacobian(self, kind: str, variables: dict, constants: dict) -> Array:
        moving, height = {name: variables[name] for name in self._widths(kind)}, self._height
        width = sum(value.size for value in moving.values())
        mode = jax.jacrev if width > 2 * height else jax.jacfwd
        found = mode(lambda moving: self._flat(variables | moving, constants))(moving)
        return jnp.hstack([found[name].reshape(height, -1) for name in moving])


def _pairs(values: Array) -> Array:
    return jnp.stack([values.real, values.imag], -1)


def _layout(value: Any) -> np.dtype:
    if hasattr(value, "_fields"):
        return np.dtype(
            [(name, _layout(part)) for name, part in value._asdict().items()], align=True
        )
    return np.dtype((complex if value.dtype.kind == "c" else float, value.shape))


def _split(flat: Array, shapes: dict[str, tuple[int, ...]]) -> dict[str, Array]:
    places = slices({name: prod(shape) for name, shape in shapes.items()})
    return {name: flat[places[name]].reshape(shape) for name, shape in shapes.items()}


def _rows_of(given: dict, rows: np.ndarray) -> dict:
    return jax.tree.map(lambda leaf: leaf[rows], given) if given else given
