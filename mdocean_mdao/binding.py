"""Call a pure physics function on named flat arrays, and differentiate it.

The function's signature is its wiring. A parameter is a setting of the plan, a constant array or
a model variable, by its name; one annotated with a `NamedTuple` stands for that tuple's fields.
The fields of the `NamedTuple` (or several) that it returns are its outputs. A function of one sea
state is mapped over all of them, which keeps its Jacobian block-diagonal.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from math import prod
from typing import Any, get_args, get_type_hints

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.extend.core import Literal

from .compilation import compiled, remembered
from .plan import Plan, Rows
from .variables import VARIABLES


@cache
def _hints(owner: Any) -> dict[str, Any]:
    return get_type_hints(owner)


def _names(owner: Any) -> Iterator[str]:
    for name, kind in _hints(owner).items():
        if name != "return":
            yield from _names(kind) if hasattr(kind, "_fields") else [name]


def _call(owner: Any, values: Mapping[str, Any]) -> Any:
    return owner(
        **{
            name: _call(kind, values) if hasattr(kind, "_fields") else values[name]
            for name, kind in _hints(owner).items()
            if name != "return"
        }
    )


def _slices(sizes: Mapping[Any, int]) -> dict[Any, slice]:
    ends = np.cumsum(list(sizes.values()), dtype=int).tolist()
    return {key: slice(end - sizes[key], end) for key, end in zip(sizes, ends, strict=True)}


class Binding:
    """A function tied to a plan, for one kind of row or for none.

    `given` names arguments that the caller supplies with each call, by row if there are rows.
    """

    def __init__(
        self,
        function: Callable,
        plan: Plan,
        per: str | None = None,
        given: tuple[str, ...] = (),
        **settings: Any,
    ) -> None:
        self.function, self.plan = function, plan
        self.rows = plan.rows[per] if per else Rows(0, {}, {})
        names = dict.fromkeys(_names(function))
        absent = {name: None for name, value in plan.inputs.items() if value is None}
        settings = {**plan.settings, **absent, **settings}
        self._settings = {name: settings[name] for name in names if name in settings}
        shared = dict(plan.shared)
        if isinstance(grid := self.rows.pick.get("frequency"), slice):
            shared["omega"] = plan.omega[grid]
        data = {name: value for name, value in self.rows.data.items() if name in names}
        shared = {name: shared[name] for name in names if name in shared and name not in data}
        self.inputs = [n for n in names if n not in {*self._settings, *data, *shared, *given}]
        self._inputs = _slices({name: prod(self.shape(name)) for name in self.inputs})
        picks = {k: v for k, v in self.rows.pick.items() if not isinstance(v, slice)}
        self._constants = jax.device_put((picks, data, shared))
        layout = tuple((name, self.shape(name)) for name in self.inputs), plan.grid.size
        self._key = per, tuple(self._settings.items()), layout
        self._compiled: dict[object, Callable] = {}

    def shape(self, name: str) -> tuple[int, ...]:
        """A variable's shape in the model."""
        variable = VARIABLES[name]
        count = (self.plan.sizes[variable.per],) if variable.per else ()
        return count + variable.stored_shape

    @cached_property
    def outputs(self) -> dict[str, slice]:
        """Each output's place in the array that `value` returns."""
        kind = _hints(self.function)["return"]
        names = [name for part in get_args(kind) or [kind] for name in part._fields]
        return _slices({name: prod(self.shape(name)) for name in names})

    def pack(self, values: Mapping[str, Any]) -> np.ndarray:
        """The inputs as one array."""
        return np.concatenate([values[name] for name in self.inputs], axis=None, dtype=float)

    def unpack(self, flat: np.ndarray) -> dict[str, np.ndarray]:
        """The outputs by name."""
        return {name: flat[at].reshape(shape) for name, at, shape in self._layout}

    @cached_property
    def _layout(self) -> list[tuple[str, slice, tuple[int, ...]]]:
        return [(name, at, self.shape(name)) for name, at in self.outputs.items()]

    def raw(self, x: np.ndarray, **given: Any) -> Any:
        """Whatever the function returns, with a first axis of rows if it has them."""
        return jax.tree.map(np.asarray, self.held(x, **given))

    def held(self, x: np.ndarray, **given: Any) -> Any:
        """The same as JAX arrays, which another binding can be given at no cost."""
        return self._run("raw", self._over_rows(self._apply), x, given)

    def value(self, x: np.ndarray, **given: Any) -> np.ndarray:
        """The outputs as one array."""

        def flat(*arguments: Any) -> Array:
            outputs = self._over_rows(self._real)(*arguments)
            return jnp.concatenate([output.ravel() for output in outputs])

        return np.asarray(self._run("value", flat, x, given))

    def jacobian(
        self, x: np.ndarray, pairs: tuple[tuple[str, str], ...], **given: Any
    ) -> np.ndarray:
        """The partials of the (output, input) pairs, one after another, each as in `pattern`."""

        def blocks(variables: dict, constants: dict) -> list[Array]:
            free = {name: variables[name] for name in dict.fromkeys(wrt for _, wrt in pairs)}

            def outputs(free: dict) -> dict:
                values = self._real({**variables, **free}, constants)
                return dict(zip(self.outputs, values, strict=True))

            width = sum(value.size for value in free.values())
            height = self.outputs[list(self.outputs)[-1]].stop / max(self.rows.size, 1)
            found = (jax.jacrev if width > 2 * height else jax.jacfwd)(outputs)(free)
            return [found[of][wrt] for of, wrt in pairs]

        def flat(*arguments: Any) -> Array:
            return jnp.concatenate([block.ravel() for block in self._over_rows(blocks)(*arguments)])

        return np.asarray(self._run(pairs, flat, x, given))

    def pattern(self, of: str, wrt: str) -> tuple[np.ndarray, np.ndarray]:
        """Rows and columns of a partial's entries."""
        count = max(self.rows.size, 1)
        rows = np.arange(prod(self.shape(of))).reshape(count, -1, 1)
        columns = np.arange(prod(self.shape(wrt))).reshape(self.shape(wrt))
        pick = self.rows.pick.get(VARIABLES[wrt].per or "")
        columns = columns if pick is None else columns[pick]
        columns = columns.reshape(count if isinstance(pick, np.ndarray) else 1, 1, -1)
        rows, columns = np.broadcast_arrays(rows, columns)
        return rows.ravel(), columns.ravel()

    def dependencies(self) -> tuple[tuple[str, str], ...]:
        """The (output, input) pairs that the function's operations connect."""

        def trace() -> tuple[tuple[str, str], ...]:
            x = {name: np.zeros(self.shape(name)) for name in sorted(self.inputs)}
            graph = jax.make_jaxpr(self._over_rows(self._real))(x, self._constants, {}).jaxpr
            sources = {atom: {name} for atom, name in zip(graph.invars, x, strict=False)}

            def reach(atoms: Any) -> set[str]:
                found = [sources.get(atom, ()) for atom in atoms if not isinstance(atom, Literal)]
                return set().union(*found)

            for operation in graph.eqns:
                sources.update(dict.fromkeys(operation.outvars, reach(operation.invars)))
            ends = zip(self.outputs, graph.outvars, strict=True)
            return tuple((of, wrt) for of, end in ends for wrt in sorted(reach([end])))

        return remembered(self.function, ("dependencies", self._key), trace)

    def _run(self, kind: object, function: Callable, x: np.ndarray, given: dict) -> Any:
        arguments = x, self._constants, given
        if kind not in self._compiled:
            self._compiled[kind] = compiled(self.function, (kind, self._key), function, *arguments)
        return self._compiled[kind](*arguments)

    def _over_rows(self, function: Callable[[dict, dict], Any]) -> Callable:
        """Turn `function(variables, constants)` of one row into a function of the flat inputs."""

        def whole(x: Any, constants: tuple, given: dict) -> Any:
            picks, data, shared = constants
            common, own = {}, {}
            for name, at in self._inputs.items():
                value = (x[name] if isinstance(x, dict) else x[at]).reshape(self.shape(name))
                per = VARIABLES[name].per or ""
                if per in picks:
                    own[name] = value[picks[per]]
                else:
                    common[name] = value[self.rows.pick[per]] if per in self.rows.pick else value

            def row(own: dict, data: dict) -> Any:
                return function({**common, **own}, {**shared, **data})

            return (jax.vmap(row) if picks else row)(own, {**data, **given})

        return whole

    def _apply(self, variables: dict, constants: dict) -> Any:
        values = {
            name: value[..., 0] + 1j * value[..., 1] if VARIABLES[name].complex else value
            for name, value in variables.items()
        }
        return _call(self.function, {**values, **constants, **self._settings})

    def _real(self, variables: dict, constants: dict) -> list[Array]:
        values = jax.tree.leaves(self._apply(variables, constants))
        return [
            jnp.stack([value.real, value.imag], -1) if VARIABLES[name].complex else value
            for name, value in zip(self.outputs, values, strict=True)
        ]
