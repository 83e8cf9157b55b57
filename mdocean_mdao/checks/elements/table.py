"""The rows that set the elements' stresses and buckling factors beside the rules."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...analysis.result import TOLERANCE
from ...structures.rules.plate import BUCKLING_FACTOR
from .stresses import BENDING, Solved, principal

COLUMN_FACTOR = BUCKLING_FACTOR / 0.5  # imperfections may halve a shell's buckling load
SHEAR_YIELD = 3**-0.5  # the yield strength in shear over that in tension, by von Mises
_FLOAT_PLATING = "bottom", "deck", "outer wall"
Row = dict[str, Any]


class Table(NamedTuple):
    """What the rows are made from.

    Attributes:
        models: The solved decks, by name.
        least: Each rule's least reserve factors over the storms, by name.
        strength: The design strength, Pa.
    """

    models: dict[str, Solved]
    least: dict[str, np.ndarray]
    strength: float

    def row(
        self,
        part: str,
        check: str,
        rule: Any,
        elements: float | None = None,
        stress: float | None = None,
        buckling_factor: float | None = None,
    ) -> Row:
        """Make the row of one check.

        Args:
            part: The part that is checked.
            check: What is checked.
            rule: The rule's reserve factors, or None if no rule covers the check.
            elements: The utilisation by the elements, or None if they do not cover the check.
            stress: The stress behind that utilisation, Pa.
            buckling_factor: The buckling factor behind that utilisation.
        """
        by_rule = None if rule is None else float(1 / np.min(rule))
        return {
            "part": part,
            "check": check,
            "rule": by_rule,
            "elements": elements,
            "stress": stress,
            "buckling_factor": buckling_factor,
            "passed": bool((by_rule or 0) <= np.exp(TOLERANCE) and (elements or 0) <= 1),
        }

    def stress(self, part: str, check: str, rule: Any, value: float, share: float = 1.0) -> Row:
        """Make the row of a stress in Pa, which may reach a `share` of the design strength."""
        if not value:  # no cell is read
            return self.row(part, check, rule)
        return self.row(part, check, rule, elements=value / (share * self.strength), stress=value)

    def buckling(self, part: str, rule: str, deck: str, needed: float) -> Row:
        """Make the row of a deck's buckling factor, which must reach `needed`."""
        factor = self.models[deck].answer.factor or 0.0
        return self.row(
            part, "buckling", self.least[rule], elements=needed / factor, buckling_factor=factor
        )

    def of_float(self) -> Iterator[Row]:
        """Yield the rows of the float's plating and stiffeners."""
        stress_in = self.models["float"].stress
        round_rule, upright_rule = self.least["float_stiffener"]
        bending = stress_in(_FLOAT_PLATING, BENDING, principal)
        membrane = stress_in((*_FLOAT_PLATING, "inner wall", "bulkhead"))
        round_flange = stress_in(("float stiffener",))
        upright_flange = stress_in(("wall stiffener",))
        skin_rule = self.least["float_skin"] ** 2  # the stress goes as the thickness squared
        yield self.stress("float plating", "bending in mid-bay", skin_rule, bending)
        yield self.stress("float plating", "membrane", None, membrane)
        yield self.stress("float stiffeners", "flange, bottom and deck", round_rule, round_flange)
        yield self.stress("float stiffeners", "flange, walls", upright_rule, upright_flange)

    def of_column(self) -> Iterator[Row]:
        """Yield the rows of the column's buckling."""
        yield self.buckling("column wall", "wall", "column", COLUMN_FACTOR)
        yield self.buckling("column rings", "ring", "column", COLUMN_FACTOR)
