"""Components of scalar inputs, whose derivatives cost one pass for each direction of change."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import jax
import numpy as np

from .kernel import FunctionComponent, Kernel
from .private import system_at, wanted_inputs
from .signature import Signature, call

_STEP = 1e-30  # imaginary; its square is lost beside every value


class Parametrisation(Kernel):
    """A quick function that turns a few scalars into many, as proportions make dimensions.

    Its outputs can only change together, which saves passes in each `ForwardMode` that reads them.
    """

    def tangents(self, outputs: list[str]) -> np.ndarray:
        """How some outputs change, as [direction, output], with each input that is being varied."""
        names = wanted_inputs(self, self.binding.inputs)
        if not names:
            return np.empty((0, len(outputs)))
        x = self.flat(self.get_nonlinear_vectors()[0])
        by_output = dict(zip(self.binding.outputs, self.derivatives(x, names), strict=True))
        tangents = np.hstack([by_output[name] for name in outputs])
        return tangents[tangents.any(axis=1)]


class ForwardMode(FunctionComponent):
    """A function of scalars, which is differentiated along each direction in which they can move.

    That is usually one direction for each input that the total derivatives need. But eight
    dimensions of a hull may follow from three design variables. The function is then differentiated
    along those three directions, and the partials are exact along them and zero across them. The
    total derivatives are the same. `check_partials` needs every input, and so gets whole partials.
    """

    binding: Signature
    narrow_outputs: Mapping[str, tuple[str, ...]] = {}  # those that depend on some inputs alone

    def along(self, x: np.ndarray, directions: np.ndarray) -> list[np.ndarray]:
        """Each output's derivatives, as [direction, entry], along rows of changes in the inputs."""
        raise NotImplementedError

    def derivatives(self, x: np.ndarray, names: list[str]) -> list[np.ndarray]:
        return self.along(x, self._unit_directions(names))

    def setup_partials(self) -> None:
        for name in self.binding.outputs:
            self.declare_partials(name, list(self.narrow_outputs.get(name, self.binding.inputs)))

    def fill(self, x: np.ndarray, partials: Any) -> None:
        names = wanted_inputs(self, self.binding.inputs)
        directions = self._possible_directions(names)
        if not len(directions):
            return
        inverse = np.linalg.pinv(directions)
        by_input = inverse[[self.binding.inputs[name].start for name in names]]
        for of, derivatives in zip(self.binding.outputs, self.along(x, directions), strict=True):
            if not np.isfinite(derivatives).all():
                raise FloatingPointError
            for wrt, derivative in zip(names, by_input @ derivatives, strict=True):
                if wrt in self.narrow_outputs.get(of, names):
                    partials[of, wrt] = derivative

    def _unit_directions(self, names: list[str]) -> np.ndarray:
        """A row for each of some inputs, in which that input alone changes."""
        return np.eye(self.binding.size)[[self.binding.inputs[name].start for name in names]]

    def _possible_directions(self, names: list[str]) -> np.ndarray:
        """As few rows as span every change that the derivatives under way make in some inputs."""
        sources: dict[str, dict[str, str]] = defaultdict(dict)
        for name in names:
            path, _, output = self.get_source(f"{self.pathname}.{name}").rpartition(".")
            sources[path][name] = output
        blocks = [np.empty((0, self.binding.size))]
        for path, outputs in sources.items():
            block = self._unit_directions(list(outputs))
            source = system_at(self, path)
            if isinstance(source, Parametrisation) and type(source).compute is Kernel.compute:
                tangents = source.tangents(list(outputs.values()))
                if len(tangents) < len(block):
                    block = tangents @ block
            blocks.append(block)
        return np.vstack(blocks)


class ComplexStepped(ForwardMode):
    """A NumPy function of scalars, which is differentiated by complex steps.

    Nothing is compiled, so its arrays can have any size. Each input arrives with the shape
    (steps, 1, 1, 1), and each output has a first axis of steps; real inputs have one step.
    """

    def _answers(self, x: np.ndarray, directions: np.ndarray) -> list[np.ndarray]:
        values = dict(zip(self.binding.inputs, x.reshape(-1, 1, 1, 1, 1), strict=True))
        for name, steps in zip(self.binding.inputs, directions.T, strict=True):
            if steps.any():
                values[name] = values[name] + 1j * _STEP * steps[:, None, None, None]
        with np.errstate(all="ignore"):
            return jax.tree.leaves(call(self.binding.function, values | self.binding.constants))

    def value(self, x: np.ndarray) -> np.ndarray:
        return np.concatenate(self._answers(x, np.empty((0, x.size))), axis=None)

    def along(self, x: np.ndarray, directions: np.ndarray) -> list[np.ndarray]:
        derivatives = []
        for answer in self._answers(x, directions):
            rows = answer.imag.reshape(len(answer), -1) / _STEP
            derivatives.append(np.broadcast_to(rows, (len(directions), rows.shape[1])))
        return derivatives
