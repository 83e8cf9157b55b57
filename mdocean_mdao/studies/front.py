"""The Pareto front of two results, by the epsilon-constraint method."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..case import CaseLike, as_case
from ..case.checks import free_to_optimize
from ..case.schema import Optimize
from ..errors import InputError
from ..files import write_rows
from ..formulation import check_objective
from ..saving import Output
from .runner import Runner, how_to_run
from .starts import as_keys, failure, optimum_row, optimum_task, value_of

if TYPE_CHECKING:
    import pandas as pd

USUAL = "design_cost", "average_power"
_INSIDE = 0.02  # of its span: the front stops short of each end, where one objective is loose


class Objective(NamedTuple):
    """A result, with a `sense` of 1 if it is minimised and -1 if it is maximised."""

    name: str
    sense: int

    def keys(self) -> dict[str, Any]:
        """The changes to a case that make it the objective."""
        return {"optimize.objective": self.name, "optimize.maximize": self.sense < 0}

    def merit(self, record: dict) -> float:
        """Its value at an optimum, signed so that more is better."""
        return -self.sense * value_of(record, self.name)

    def limit(self, merit: float) -> dict[str, float]:
        """The change to a case that asks for so much merit."""
        if self == ("average_power", -1):
            return {"optimize.min_power": merit}
        return {
            f"optimize.limits.{self.name}.{'max' if self.sense > 0 else 'min'}": -self.sense * merit
        }


def parse_objectives(texts: Sequence[str]) -> list[Objective]:
    """Two names, each of which may follow `min:` or `max:`."""
    found = []
    for text in [texts] if isinstance(texts, str) else texts:
        maximize = {"min:": False, "max:": True}.get(text[:4])
        name = text if maximize is None else text[4:]
        found.append(Objective(name, Optimize(objective=name, maximize=maximize).sense))
    if len(found) != 2 or found[0].name == found[1].name:
        raise InputError("A front needs two different results as objectives, such as lcoe,width.")
    return found


def _anchors(runner: Runner, first: Objective, second: Objective) -> tuple[dict, float, float]:
    """The design of least LCOE, and the second objective's merits at the ends of the front."""
    runner.map(optimum_task, [(0, Objective("lcoe", 1).keys())])
    if (best := runner.journal[0])["status"] != "ok":
        raise failure(best, "The search for the least LCOE")
    start = as_keys(best["result"]["design"])
    runner.map(optimum_task, enumerate((start | each.keys() for each in (first, second)), 1))
    for number, each in enumerate((first, second), 1):
        # An end only sets the span, so any feasible design serves.
        if not (end := runner.journal[number]).get("result", {}).get("feasible"):
            raise failure(end, f"The search for the end of the front at the best {each.name}")
    low, high = (second.merit(runner.journal[number]) for number in (1, 2))
    if (margin := _INSIDE * (high - low)) <= 1e-5 * abs(high):
        raise InputError(
            f"The design of the best {first.name} also has the best {second.name}, so there is no "
            "front. Free more variables, or write min: or max: before an objective."
        )
    return best, low + margin, high - margin


def _trace(runner: Runner, first: Objective, second: Objective, points: int) -> list[dict]:
    """Each point's row, by the second objective's rising merit."""
    best, low, high = _anchors(runner, first, second)

    def point(neighbour: dict, merit: float) -> dict[str, Any]:
        return as_keys(neighbour["result"]["design"]) | first.keys() | second.limit(merit)

    middle, pivot = second.merit(best), best
    if not (("lcoe", 1) in (first, second) or {first, second} == set(parse_objectives(USUAL))):
        # The least LCOE need not lie on this front.
        middle, runner.total = float(np.clip(middle, low, high)), runner.total + 1
        runner.map(optimum_task, [(3 + 2 * points, point(best, middle))])
        pivot = runner.journal[3 + 2 * points]
    below = round((points - 1) * (middle - low) / (high - low))
    below = int(np.clip(below, middle > low, points - 1 - (middle < high)))
    chains = np.linspace(middle, low, below + 1)[1:], np.linspace(middle, high, points - below)[1:]
    records, neighbours = {middle: pivot}, [pivot if pivot["status"] == "ok" else best] * 2
    for step in range(max(map(len, chains))):
        merits = {
            side: float(chain[step]) for side, chain in enumerate(chains) if step < len(chain)
        }
        batch = [(3 + 2 * step + side, point(neighbours[side], m)) for side, m in merits.items()]
        runner.map(optimum_task, batch)
        for side, merit in merits.items():
            records[merit] = record = runner.journal[3 + 2 * step + side]
            neighbours[side] = record if record["status"] == "ok" else neighbours[side]
    column = "min_power" if "optimize.min_power" in second.limit(0) else "limit"
    return [
        {column: -second.sense * merit, "least_lcoe": record is best} | optimum_row(record)
        for merit, record in sorted(records.items())
    ]


def pareto(
    case: CaseLike | None = None, points: int = 20, *, objectives: Sequence[str] = USUAL, **run: Any
) -> "pd.DataFrame":
    """The Pareto front of two results, by the epsilon-constraint method.

    It optimises the first, with a limit on the second that is tightened in steps. The search begins
    at the design of least LCOE. Each other point starts from its neighbour on that side, in a fixed
    order, so the answer does not depend on the number of workers.

    Args:
        case: The problem; by default RM3 at Humboldt Bay.
        points: How many, from 3 up.
        objectives: Any two results, your own too. Power, energy and life are maximised and the rest
            minimised, unless a name follows `min:` or `max:`.
        **run: As for `sweep`.

    Returns:
        A row for each point as the second objective improves, with its design and results in SI
        units and US dollars.

    Raises:
        InputError: An objective is unknown, the two do not conflict, or nothing is free.
        ConvergenceError: The least LCOE or an end of the front was not found.
    """
    import pandas as pd

    case, how, pair = as_case(case, run), how_to_run(run), parse_objectives(objectives)
    free_to_optimize(case)
    if points < 3:
        raise InputError(f"A front needs at least 3 points; got {points}.")
    study: list = ["pareto", points]
    if pair != parse_objectives(USUAL):
        study, model = [*study, pair], how.custom.problem(case).model
        for each in pair:
            check_objective(model, each.name)
    with Runner(case, study, points + 2, how) as runner:
        rows = _trace(runner, pair[0], pair[1], points)
        units = runner.journal[0]["result"].get("units", {})
    found = [row for row in rows if row["status"] == "ok"]
    for row in found:
        row["dominated"] = any(
            all(sense * other[name] < sense * row[name] for name, sense in pair) for other in found
        )
    for number, row in enumerate(rows):
        row["point"] = number
    names = ["point", "status", "reason", "feasible", "dominated", *(found or rows)[0]]
    if how.out:
        with Output(how.out, "pareto", case) as stage:
            write_rows(stage / "pareto.csv", list(dict.fromkeys(names)), rows)
    front = pd.DataFrame(rows, columns=list(dict.fromkeys(names)))
    front.attrs = {"objectives": [each.name for each in pair], "units": units}
    return front
