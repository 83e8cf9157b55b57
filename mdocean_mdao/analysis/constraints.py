"""What a type of device says about its constraints, for `size` and for the utilisation by part."""

from collections.abc import Mapping
from typing import NamedTuple

from ..case import Case
from ..devices import part_of


class DeviceConstraints(NamedTuple):
    """A device's constraints, by what they act on. Their names lack the ending `_margin`.

    Attributes:
        by_part: For each part's label, the checks of its strength, fatigue and least thickness,
            and for the moorings also the checks of their siting.
        of_the_hull: The constraints that no scantling or mooring can change, besides those that
            every device has.
        shape: The inputs and results that set the hull's shape, besides the float's keys and the
            as-built dimensions. No scantling can change a user's limit on one of them.
        siting: The constraints in `by_part` that no strength enters, which do not colour a part.
    """

    by_part: Mapping[str, tuple[str, ...]]
    of_the_hull: tuple[str, ...]
    shape: tuple[str, ...]
    siting: tuple[str, ...] = ()


def constraints_of(case: Case) -> DeviceConstraints:
    """Load the `CONSTRAINTS` of a case's device."""
    return part_of(case, "constraints").CONSTRAINTS
