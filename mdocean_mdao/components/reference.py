"""The lists of each discipline's inputs and outputs, for its help text and its page in the manual.

They are read from the components themselves, and kept in `variables/` so that no import has to
build a model. Run this module to write them again.
"""

from pathlib import Path
from typing import Any

import openmdao.api as om

from .. import components
from ..case import INPUTS, load_case
from ..core import private
from ..core.variables import VARIABLES
from .scope import Scope, plan_for

_CASES: dict[str, dict] = {"calibrated": {}, "full": {"model": "full"}, "buoy": {"device": "buoy"}}
_HEADER = "| Name | Shape | Units | Meaning | Only in |\n|---|---|---|---|---|"


def _variables(kind: Any, changes: dict) -> tuple[dict[str, dict], dict[str, dict]]:
    """The metadata of a discipline's inputs and of its outputs in one case, by name."""
    plan = plan_for(load_case(None, changes))
    discipline = kind()
    discipline.use_plan(plan)
    om.Problem(Scope(plan, {"part": discipline}), reports=False, **private.SERIAL).setup()
    inputs, outputs = (
        {
            meta["prom_name"]: meta
            for meta in discipline.get_io_metadata(side, ["units", "desc"]).values()
        }
        for side in ("input", "output")
    )
    return {name: meta for name, meta in inputs.items() if name not in outputs}, outputs


def _shape(name: str) -> str:
    variable = VARIABLES[name]
    axes = [variable.per] if variable.per else []
    axes += map(str, variable.shape)
    if variable.complex:
        axes.append("2")
    return " x ".join(axes) or "1"


def _table(by_case: dict[str, dict[str, dict]]) -> str:
    """A row for each variable that any case has, with its cases unless it is in all of them.

    The variables that disciplines compute come first, and then the keys of the case.
    """
    cases = [case for case, variables in by_case.items() if variables]
    rows = [_HEADER]
    every = {name: meta for variables in by_case.values() for name, meta in variables.items()}
    for name in sorted(every, key=lambda name: (name in INPUTS, name)):
        meta = every[name]
        having = [case for case in cases if name in by_case[case]]
        only = "" if having == cases else ", ".join(having)
        units = f"`{meta['units']}`" if meta["units"] else ""
        rows.append(f"| `{name}` | {_shape(name)} | {units} | {meta['desc']} | {only} |")
    return "\n".join(rows)


def variables_page(kind: Any) -> str:
    """The tables of a discipline's inputs and outputs, in Markdown."""
    by_case = {case: _variables(kind, changes) for case, changes in _CASES.items()}
    inputs = _table({case: sides[0] for case, sides in by_case.items()})
    outputs = _table({case: sides[1] for case, sides in by_case.items()})
    return f"## Inputs\n\n{inputs}\n\n## Outputs\n\n{outputs}\n"


def write_pages() -> None:
    """Write each discipline's tables into `variables/`."""
    folder = Path(__file__).with_name("variables")
    for kind in (getattr(components, name) for name in components.__all__):
        if hasattr(kind, "discipline"):
            (folder / f"{kind.discipline}.md").write_text(variables_page(kind), encoding="utf-8")


if __name__ == "__main__":
    write_pages()
