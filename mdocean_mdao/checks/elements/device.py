"""What a type of device supplies to the check by finite elements."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...case import Case
from ...devices import part_of
from ...structures.rules.checks import Factored, Loads, Structure
from .calculix import Deck
from .decks import Design
from .table import Row, Table


class Storms(NamedTuple):
    """Each storm's factored `loads`, and each rule's `reserves` with a first axis over storms."""

    loads: list[Factored]
    reserves: Mapping[str, np.ndarray]

    def governing(self, *rules: str) -> int:
        """Find the storm that leaves the least product of some rules' reserve factors."""
        least = [self.reserves[rule].reshape(len(self.loads), -1).min(axis=1) for rule in rules]
        return int(np.prod(least, axis=0).argmin())


class DeviceElements(NamedTuple):
    """How a type of device is checked by finite elements.

    Attributes:
        reserves: Gives each rule's reserve factors in one storm, by name. It is a physics function.
        decks: Makes the decks. The first is "float", and the second gives the column's stresses.
            One that is named "column" gives the column's first buckling mode.
        rows: Yields the rows of the table, once the decks are solved.
        buckling_rules: For each other deck that buckles, the rule whose reserve factor is the first
            guess at its buckling factor.
    """

    reserves: Callable[[Structure, Loads], dict[str, Any]]
    decks: Callable[[Design, Storms], list[Deck]]
    rows: Callable[[Table], Iterator[Row]]
    buckling_rules: Mapping[str, str] = {}


def elements_of(case: Case) -> DeviceElements:
    """Load the `ELEMENTS` of a case's device."""
    return part_of(case, "elements").ELEMENTS
