"""The base class that makes an OpenMDAO component of a pure physics function."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import openmdao.api as om

from .binding import Binding
from .case import DESIGN_VARIABLES, INPUTS
from .plan import Plan
from .variables import VARIABLES

Pairs = tuple[tuple[str, str], ...]


class BadInputs(om.AnalysisError):
    """Inputs that have no answer, such as an impossible device. Drivers see a failed case."""


class Kernel(om.ExplicitComponent):
    """Declares the variables of `function`, with exact sparse partials."""

    function: Callable
    per: str | None = None  # the kind of row that the function is mapped over
    checked_inputs: tuple[str, ...] = ()  # inputs that only `check` needs
    dense = False  # every output depends on every input, so there is no need to find out

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self.plan = plan
        self.binding = self.bind()
        self.input_names = [*self.binding.inputs, *self.checked_inputs]
        self.forget()

    def forget(self) -> None:
        """Drop the last answer, which is kept for as long as the inputs do not change."""
        self._last: tuple[bytes, np.ndarray] = b"", np.empty(0)

    def bind(self) -> Binding:
        """Tie the function to the plan."""
        return Binding(self.function, self.plan, self.per)

    def check(self, inputs: Mapping) -> None:
        """Raise `BadInputs` for inputs that have no answer."""

    def value(self, x: np.ndarray) -> np.ndarray:
        """The flat outputs for flat inputs."""
        return self.binding.value(x)

    def remembered_value(self, x: np.ndarray) -> np.ndarray:
        """The same, computed only if the inputs have changed."""
        if (key := x.tobytes()) != self._last[0]:
            self._last = key, self.value(x)
        return self._last[1]

    def estimate(self, x: np.ndarray) -> np.ndarray:
        """The same for seeding a loop, where outputs that do not feed back may be left out."""
        return self.remembered_value(x)

    def jacobian(self, x: np.ndarray, pairs: Pairs) -> np.ndarray:
        """The flat partials for flat inputs."""
        return self.binding.jacobian(x, pairs)

    def setup(self) -> None:
        for name in self.input_names:
            self.add_input(name, self.plan.inputs.get(name, 1.0), **self._metadata(name))
        for name in self.binding.outputs:
            self.add_output(name, **self._metadata(name), res_ref=VARIABLES[name].scale)

    def setup_partials(self) -> None:
        binding = self.binding
        if self.dense:
            pairs = tuple((of, wrt) for of in binding.outputs for wrt in binding.inputs)
        else:
            pairs = binding.dependencies()
        self._entries = {}
        for of, wrt in pairs:
            rows, columns = binding.pattern(of, wrt)
            self.declare_partials(of, wrt, rows=rows, cols=columns)
            self._entries[of, wrt] = rows.size
        parameters = (set(binding.inputs) & set(INPUTS)) - set(DESIGN_VARIABLES)
        self._parameters = [f"{self.pathname}.{name}" for name in parameters]
        self._design_pairs = tuple(pair for pair in pairs if pair[1] not in parameters)

    def compute(self, inputs: Any, outputs: Any) -> None:
        self.check(inputs)
        flat = self.remembered_value(self.binding.pack(inputs))
        for name, at in self.binding.outputs.items():
            outputs[name].flat = flat[at]
        if not np.isfinite(flat).all():
            name = next(n for n in self.binding.outputs if not np.isfinite(outputs[n]).all())
            raise om.AnalysisError(f"The model has no finite {name} for these inputs.")

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        # Most derivatives are for design variables alone, and those cost several times less.
        wanted = any(map(self._relevance.is_relevant, self._parameters))
        if not (pairs := tuple(self._entries) if wanted else self._design_pairs):
            return
        values, start = self.jacobian(self.binding.pack(inputs), pairs), 0
        if not np.isfinite(values).all():
            raise om.AnalysisError(f"{self.name} has no finite derivatives for these inputs.")
        for pair in pairs:
            partials[pair] = values[start : (start := start + self._entries[pair])]

    def _metadata(self, name: str) -> dict[str, Any]:
        variable = VARIABLES[name]
        shape = self.binding.shape(name) or (1,)
        return {"shape": shape, "units": variable.units, "desc": variable.description}
