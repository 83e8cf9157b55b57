"""The hydrodynamics discipline in OpenMDAO."""

from collections.abc import Iterator

import numpy as np

from ..binding import Binding
from ..case import Case
from ..kernel import Kernel, Pairs
from ..plan import Plan
from . import device


def modes_of(case: Case, spar_diameter: float | None = None) -> int:
    """The truncation that a case asks for, or else the one that it needs."""
    needed = device.needed_modes(case.site.depth, spar_diameter or case.design.spar_diameter)
    return case.hydro.modes or min(needed, device.MOST_MODES)


def accuracy_warnings(case: Case) -> list[str]:
    """What to tell a user whose truncation does not resolve the device."""
    return []


class WholeDevice(Kernel):
    """Eigenfunction expansion of cone, column and plate."""

    dense = True

    def bind(self) -> Binding:
        self.modes = modes_of(self.plan.case)
        self._layouts: dict[int | None, Binding] = {}
        return self._layout(None)

    def _layout(self, shelf_modes: int | None) -> Binding:
        if shelf_modes not in self._layouts:
            self._layouts[shelf_modes] = Binding(
                device.device_coefficients,
                self.plan,
                given=("correction",),
                wide_plate=shelf_modes is not None,
                modes=self.modes,
                shelf_modes=shelf_modes,
            )
        return self._layouts[shelf_modes]

    def _terms(self, x: np.ndarray) -> Iterator[tuple[Binding, np.ndarray]]:
        values = dict(zip(self.binding.inputs, x, strict=True))
        hull = device.Wetted(*(values[name] for name in device.Wetted._fields)).hull()
        width = hull.plate_diameter / hull.float_diameter
        if width <= 1:
            yield self.binding, np.zeros(())
            return
        wide = self._layout(device.shelf_size(hull.spar_draft, values["depth"], self.modes))
        yield wide, np.zeros(())
        if width < 1 + device.BLEND:
            yield self.binding, np.ones(())
            yield wide, -np.ones(())

    def value(self, x: np.ndarray) -> np.ndarray:
        return np.sum([term.value(x, correction=sign) for term, sign in self._terms(x)], axis=0)

    def jacobian(self, x: np.ndarray, pairs: Pairs) -> np.ndarray:
        terms = [term.jacobian(x, pairs, correction=sign) for term, sign in self._terms(x)]
        return np.sum(terms, axis=0)


def hydrodynamics(plan: Plan) -> Kernel:
    """The component for a case's `hydro.method`."""
    return WholeDevice(plan)
