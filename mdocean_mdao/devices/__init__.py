"""The types of device. Each is one folder, and no code elsewhere asks which one a case has.

Every folder has the same modules, which `part_of` loads when they are first needed:

- `keys`: its keys, defaults, bounds and dimensions, as `KEYS`. It loads no numerical library.
- `model`: its disciplines and its degrees of freedom, as `TYPE`.
- `restarts`: where the optimiser may find another optimum, as the function `points`.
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
