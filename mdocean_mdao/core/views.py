"""A component that shows the entries of some variables under other names and in other shapes."""

from collections.abc import Callable
from typing import Any

import jax
import numpy as np

from .kernel import FunctionComponent
from .plan import Plan
from .signature import Signature, call


class View(FunctionComponent):
    """A NumPy `function` whose every output entry is a copy of an input entry, or zero.

    The function sees whole arrays as OpenMDAO holds them. It is called once, on the numbers of the
    inputs' entries, to learn where each output entry comes from. The partials are then constant.
    """

    binding: Signature

    def __init__(self, plan: Plan, function: Callable) -> None:
        self.function = function
        super().__init__(plan)

    def bind(self) -> Signature:
        signature = Signature(self.function, self.plan)
        numbers = np.arange(1.0, signature.size + 1)  # so that 0 stands for a zero entry
        inputs = {
            name: numbers[place].reshape(signature.shape(name))
            for name, place in signature.inputs.items()
        }
        outputs = jax.tree.leaves(call(self.function, inputs | signature.constants))
        self.sources = np.concatenate(outputs, axis=None).astype(int)
        return signature

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs.set_val(np.append(0.0, inputs.asarray())[self.sources])

    def setup_partials(self) -> None:
        for of, output_place in self.binding.outputs.items():
            sources = self.sources[output_place] - 1
            for wrt, place in self.binding.inputs.items():
                rows = np.flatnonzero((place.start <= sources) & (sources < place.stop))
                if rows.size:
                    columns = sources[rows] - place.start
                    self.declare_partials(of, wrt, rows=rows, cols=columns, val=1.0)

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        """The partials are constant, and were given when they were declared."""
