"""What a type of device supplies to the summary and the report."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..analysis.result import Result
from ..devices import part_of


class SteelPart(NamedTuple):
    """A row of the table of steel by part.

    Attributes:
        mass: The result that holds the part's mass.
        variable: The design variable that sizes the part, or "" if none does.
        checks: The constraints that act on the part, without their ending `_margin`.
    """

    mass: str
    variable: str = ""
    checks: tuple[str, ...] = ()


class DeviceReport(NamedTuple):
    """How a type of device is described in words.

    Attributes:
        description: Completes the sentence "An early design of ...".
        steel_parts: The rows of the table of steel by part, by their labels.
        unchecked: Gives the sentences on what is not checked, for a result of one site.
    """

    description: str
    steel_parts: Mapping[str, SteelPart]
    unchecked: Callable[[Result], list[str]]


def report_of(result: Result) -> DeviceReport:
    """Load the `REPORT` of a result's device."""
    return part_of(result.case, "report").REPORT
