"""The buoy's finite-element decks, and the rows that set their stresses beside the rules."""

from collections.abc import Iterator
from typing import Any

from ...checks.elements.calculix import Deck
from ...checks.elements.decks import Design, of_column, of_float
from ...checks.elements.device import DeviceElements, Storms
from ...checks.elements.stresses import shear
from ...checks.elements.table import SHEAR_YIELD, Row, Table
from ...structures.rules.checks import Loads, Structure, factored
from .steel import reserves


def _reserves(structure: Structure, loads: Loads) -> dict[str, Any]:
    return reserves(structure, factored(structure, loads))._asdict()


def _decks(design: Design, storms: Storms) -> list[Deck]:
    """Load the float, the stem under a taut tether, and the stem under a slack one."""
    taut = storms.loads[storms.governing("stem")]
    slack = storms.loads[storms.governing("wall", "ring")]
    return [
        of_float(design, storms.loads, welded=True),
        of_column(design, taut._replace(force=-taut.force), name="stem", buckles=False),
        of_column(design, slack._replace(force=0 * slack.force)),
    ]


def _rows(table: Table) -> Iterator[Row]:
    bulkhead_rule, deck_rule = table.least["joint"]
    bulkhead_shear = table.models["float"].stress(("bulkhead",), size=shear)
    wall_stress = table.models["stem"].stress(("wall",))
    yield from table.of_float()
    yield table.stress("bulkheads", "shear", bulkhead_rule, bulkhead_shear, SHEAR_YIELD)
    yield table.row("deck", "shear from the stem's moment", deck_rule)
    yield table.stress("column wall", "membrane", table.least["stem"], wall_stress)
    yield from table.of_column()


ELEMENTS = DeviceElements(reserves=_reserves, decks=_decks, rows=_rows)
