"""Reads a component's inputs and outputs from a pure function's signature.

By its name, a parameter is a setting of the plan, a constant array or a model variable. One that is
annotated with a `NamedTuple` stands for that tuple's fields, unless a setting of its name gives
another such class. The outputs are the fields of the `NamedTuple`, or the several, that the
function returns.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from math import prod
from typing import Any, get_args, get_type_hints

import numpy as np

from .plan import Plan
from .variables import VARIABLES


@cache
def _hints(owner: Any) -> dict[str, Any]:
    return get_type_hints(owner)


def _parameters(owner: Any, settings: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each parameter's name, and the `NamedTuple` that it stands for or else None."""
    for name, kind in _hints(owner).items():
        if name != "return":
            yield name, settings.get(name, kind) if hasattr(kind, "_fields") else None


def parameter_names(owner: Any, settings: Mapping[str, Any]) -> Iterator[str]:
    """The names that a function reads."""
    for name, kind in _parameters(owner, settings):
        yield from [name] * (not kind or name in settings)
        yield from parameter_names(kind, settings) if kind else ()


def call(owner: Any, values: Mapping[str, Any]) -> Any:
    """Call a function, or build a named tuple, from values by name."""
    types = {name: value for name, value in values.items() if isinstance(value, type)}

    def build(owner: Any) -> Any:
        given = _parameters(owner, types)
        return owner(**{name: build(kind) if kind else values[name] for name, kind in given})

    return build(owner)


def slices(sizes: Mapping[Any, int]) -> dict[Any, slice]:
    """Where each of several parts lies once they are joined."""
    ends = np.cumsum(list(sizes.values()), dtype=int).tolist()
    return {key: slice(end - sizes[key], end) for key, end in zip(sizes, ends, strict=True)}


class Signature:
    """A function's inputs and outputs in one plan. `constants` are passed to it as they are."""

    def __init__(self, function: Callable, plan: Plan, **constants: Any) -> None:
        self.function, self.plan = function, plan
        names = dict.fromkeys(parameter_names(function, plan.settings))
        absent = {name: None for name, value in plan.inputs.items() if value is None}
        constants = {**plan.settings, **absent, **constants}
        self.constants = {name: constants[name] for name in names if name in constants}
        self.inputs = self._places([name for name in names if name not in constants])
        self.size = sum(at.stop - at.start for at in self.inputs.values())

    def _places(self, names: list[str]) -> dict[str, slice]:
        return slices({name: prod(self.shape(name)) for name in names})

    def shape(self, name: str) -> tuple[int, ...]:
        """A variable's shape in the model."""
        variable = VARIABLES[name]
        count = (self.plan.site.sizes[variable.per],) if variable.per else ()
        return count + self.plan.entry_shape(name)

    @cached_property
    def outputs(self) -> dict[str, slice]:
        """Each output's place in one flat array."""
        kind = _hints(self.function)["return"]
        return self._places([name for part in get_args(kind) or [kind] for name in part._fields])

    @cached_property
    def _layout(self) -> list[tuple[str, slice, tuple[int, ...]]]:
        return [(name, at, self.shape(name)) for name, at in self.outputs.items()]

    def pack(self, values: Any) -> np.ndarray:
        """The inputs as one array, from anything that holds them by name."""
        return np.concatenate([[], *(values[name] for name in self.inputs)], axis=None)

    def unpack(self, flat: np.ndarray) -> dict[str, np.ndarray]:
        """The outputs by name."""
        return {name: flat[at].reshape(shape) for name, at, shape in self._layout}
