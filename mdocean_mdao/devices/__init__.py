"""The types of device. Each is one folder, and no code elsewhere asks which one a case has.

Every folder has the same modules, which `part_of` loads when they are first needed:

- `keys`: its keys, defaults, bounds and dimensions, as `KEYS`, a `case.schema.devices.DeviceKeys`.
  It loads no numerical library.
- `model`: its disciplines and its degrees of freedom, as `TYPE`, an `interface.DeviceType`.
- `constraints`: what its constraints act on, as `CONSTRAINTS`, an
  `analysis.constraints.DeviceConstraints`.
- `restarts`: where the optimiser may find another optimum, as `points`, an
  `analysis.restarts.DevicePoints`.
- `drawing`: its own parts in the plots, as `DRAWING`, a `plots.drawing.DeviceDrawing`.
- `report`: its description and its steel by part, as `REPORT`, a `reporting.device.DeviceReport`.
- `exports`: its lines for MoorDyn and WEC-Sim, as `EXPORTS`, an `exporting.device.DeviceExports`.
- `elements`: its finite-element decks and rows, as `ELEMENTS`, a
  `checks.elements.device.DeviceElements`.

The last six import from the layers that they serve, so no other module may import them directly.
"""

from typing import TYPE_CHECKING, Any

from .. import case as _case  # noqa: F401  # first, because it loads each device's `keys`

if TYPE_CHECKING:
    from collections.abc import Mapping

    from ..case import Case
    from .interface import Body, DeviceType


def part_of(case: "Case", name: str) -> Any:
    """One of the modules of a case's device, by its name."""
    from ..case.schema.devices import device_module

    return device_module(case.device, name)


def type_of(case: "Case") -> "DeviceType":
    """How the model of a case's device is put together."""
    return part_of(case, "model").TYPE


def bodies_of(case: "Case", results: "Mapping[str, float]") -> "dict[str, Body]":
    """The rigid bodies of a case that has been analysed, by name."""
    from ..case.built import built_values

    return type_of(case).bodies(built_values(case, results))
