"""What a type of device supplies to the exports."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

from ..analysis.result import Result
from ..case import Case
from ..devices import part_of

if TYPE_CHECKING:
    from .moordyn import Moorings


class DeviceExports(NamedTuple):
    """How a type of device is written for MoorDyn and WEC-Sim. Its bodies come from its `model`.

    Attributes:
        moorings: Gives the line types, points and lines of a result with sized moorings.
        wecsim_uses_moordyn: Whether WEC-Sim reads those moorings, from a MoorDyn file of its own.
        holding: Yields the lines of WEC-Sim's input file that hold the device in place.
        heave_drag: Gives each body's drag coefficient in heave, by the body's name.
        stop_stiffness: Gives the stiffness of the PTO's end stops, N/m.
        mooring_notes: What a user must know about the MoorDyn file.
    """

    moorings: Callable[[Result], "Moorings"]
    wecsim_uses_moordyn: bool
    holding: Callable[[Result], Iterator[str]]
    heave_drag: Callable[[Case], Mapping[str, float]]
    stop_stiffness: Callable[[Case], float]
    mooring_notes: tuple[str, ...] = ()


def exports_of(case: Case) -> DeviceExports:
    """Load the `EXPORTS` of a case's device."""
    return part_of(case, "exports").EXPORTS
