"""The base classes that make an OpenMDAO component of a pure physics function."""

from collections.abc import Callable, Collection, Mapping
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np
import openmdao.api as om

from ..errors import InputError
from .binding import Binding
from .cache import Cache
from .plan import Plan
from .private import SparseSeeds, wanted_inputs
from .variables import VARIABLES


class BadInputs(om.AnalysisError):
    """Inputs that cannot be analysed, such as an impossible device."""


class FunctionComponent(SparseSeeds):
    """Declares the variables of a function's signature, and caches its last outputs.

    A subclass may declare further inputs and outputs of its own.
    """

    checked_inputs: tuple[str, ...] = ()  # inputs that only `check` needs

    def __init__(self, plan: Plan | None, **options: Any) -> None:
        super().__init__(**options)
        if plan:
            self.use_plan(plan)

    def use_plan(self, plan: Plan) -> None:
        """Tie the function to a plan, which must happen before the variables are declared."""
        self.plan = plan
        self.cache = Cache(1)
        self.binding = self.bind()
        self.input_names = list(dict.fromkeys([*self.binding.inputs, *self.checked_inputs]))
        self._input_size = sum(prod(self.binding.shape(name)) for name in self.input_names)
        self._tangent: tuple | None = None

    def bind(self) -> Any:
        """Make the function's `Signature` in this plan."""
        raise NotImplementedError

    def value(self, x: np.ndarray) -> np.ndarray:
        """The flat outputs for flat inputs."""
        raise NotImplementedError

    def fill(self, x: np.ndarray, partials: Any) -> None:
        """Set the partials for flat inputs, or raise `FloatingPointError`."""
        raise NotImplementedError

    def derivatives(self, x: np.ndarray, names: list[str]) -> list[np.ndarray]:
        """Each output's derivatives by some scalar inputs, as [input, entry]."""
        raise NotImplementedError

    def linearise_at(self, x: np.ndarray, derivatives: dict[str, np.ndarray]) -> None:
        """From now on, use the first-order Taylor series about x in some scalar inputs."""
        self._tangent = x, self.cached_value(x), derivatives

    def prescribe(self, outputs: np.ndarray | None) -> None:
        """Give these flat outputs whatever the inputs; or with None, the function's own again."""
        self._tangent = None if outputs is None else (0.0, outputs, {})

    def check(self, inputs: Mapping) -> None:
        """Raise `BadInputs` for inputs that cannot be analysed."""

    def prepare(self) -> None:
        """Start to load or compile the code for the values."""

    def prepare_derivatives(self, wrt: Collection[str]) -> None:
        """Start to load or compile the code for total derivatives by some of the model's inputs."""

    def cached_value(self, x: np.ndarray) -> np.ndarray:
        """The outputs, computed only if the inputs have changed."""
        return self.cache.get(x, lambda: self.value(x))

    def setup(self) -> None:
        for name in self.input_names:
            self.add_input(name, self.plan.starting_value(name), **self._metadata(name))
        for name in self.binding.outputs:
            start = self.plan.upstream.get(name, 1.0)
            self.add_output(name, start, **self._metadata(name), res_ref=VARIABLES[name].scale)

    def flat(self, inputs: Any) -> np.ndarray:
        """The function's inputs as one array."""
        values = inputs.asarray()
        if values.size != self._input_size:  # a subclass has inputs of its own
            return self.binding.pack(inputs)
        return values[: self.binding.size].copy()  # OpenMDAO keeps them in the order of `setup`

    def compute(self, inputs: Any, outputs: Any) -> None:
        if self.under_complex_step:
            raise InputError(
                "The model's components take real numbers alone, so a complex step cannot check "
                'their derivatives. Use method="fd" and form="central", with step_calc="rel".'
            )
        self.check(inputs)
        x = self.flat(inputs)
        if self._tangent:
            start, flat, derivatives = self._tangent
            flat = flat + sum(
                derivatives[name] * (x - start)[self.binding.inputs[name]] for name in derivatives
            )
        else:
            flat = self.cached_value(x)
        if outputs.asarray().size == flat.size:
            outputs.set_val(flat)
        else:  # a subclass has outputs of its own
            for name, value in self.binding.unpack(flat).items():
                outputs[name] = value
        if not np.isfinite(flat).all():
            name = next(n for n in self.binding.outputs if not np.isfinite(outputs[n]).all())
            raise om.AnalysisError(f"The model has no finite {name} for these inputs.")

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        if self._tangent:
            for (wrt, derivative), (of, at) in product(
                self._tangent[2].items(), self.binding.outputs.items()
            ):
                partials[of, wrt] = derivative[at]
            return
        try:
            self.fill(self.flat(inputs), partials)
        except FloatingPointError:
            message = f"{self.name} has no finite derivatives for these inputs."
            raise om.AnalysisError(message) from None

    def _metadata(self, name: str) -> dict[str, Any]:
        variable = VARIABLES[name]
        shape = self.binding.shape(name) or (1,)
        return {"shape": shape, "units": variable.units, "desc": variable.description}


class Kernel(FunctionComponent):
    """A JAX `function`, with exact sparse partials. A subclass may name the function instead."""

    binding: Binding
    function: Callable
    per: str | None = None  # the kind of row that the function is mapped over
    dense = False  # every output depends on every input, so there is no need to find out

    def __init__(
        self,
        plan: Plan | None,
        function: Callable | None = None,
        per: str | None = None,
        **options: Any,
    ) -> None:
        if function:
            self.function, self.per = function, per
        super().__init__(plan, **options)

    def bind(self) -> Binding:
        return Binding(self.function, self.plan, self.per)

    def prepare(self) -> None:
        self.binding.prepare("value")

    def prepare_derivatives(self, wrt: Collection[str]) -> None:
        self.binding.prepare(self.binding.jacobian_for(wrt))

    def value(self, x: np.ndarray) -> np.ndarray:
        return self.binding.value(x)

    def estimate(self, x: np.ndarray) -> np.ndarray:
        """The outputs for an initial guess. Those that do not feed back may be left out."""
        return self.cached_value(x)

    def given(self, x: np.ndarray) -> dict[str, Any]:
        """The arguments of the function, for its derivatives, that are not variables."""
        return {}

    def derivatives(self, x: np.ndarray, names: list[str]) -> list[np.ndarray]:
        outputs = self.binding.outputs
        tables = {of: np.empty((len(names), at.stop - at.start)) for of, at in outputs.items()}
        into = {(of, wrt): tables[of][row] for of in outputs for row, wrt in enumerate(names)}
        self.binding.partials(x, into, **self.given(x))
        return list(tables.values())

    def setup_partials(self) -> None:
        binding = self.binding
        every = [(of, wrt) for of in binding.outputs for wrt in binding.inputs]
        self._pairs = every if self.dense else binding.dependencies()
        for pair in self._pairs:
            self.declare_partials(*pair, **binding.pattern(*pair))

    def fill(self, x: np.ndarray, partials: Any) -> None:
        wanted = set(wanted_inputs(self, self.binding.inputs))
        into = {pair: partials[pair] for pair in self._pairs if pair[1] in wanted}
        if into:
            self.binding.partials(x, into, **self.given(x))


def group(parts: Mapping[str, Any]) -> om.Group:
    """Systems by name, with every variable promoted."""
    parent = om.Group()
    for name, part in parts.items():
        parent.add_subsystem(name, part, promotes=["*"])
    return parent


class Assembly(NamedTuple):
    """A discipline's parts by name, in the order in which they run, and those of its margins.

    A discipline that a case does not have has no parts.
    """

    parts: Mapping[str, Any]
    margins: Mapping[str, Kernel] = {}
