"""Each rule beside the finite elements."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jax
import numpy as np

from ...analysis.evaluation import evaluate, solved
from ...analysis.states import apply
from ...case import Case, CaseLike, as_case
from ...case.checks import check_framed
from ...case.reading import without_additions
from ...case.sites import check_one_site
from ...core.disk_cache import scratch_folder
from ...core.signature import call
from ...devices import TYPES
from ...geometry.framing import Framing
from ...saving import Output
from ...structures.rules.checks import Factored, Loads, Structure, factored
from . import calculix, decks
from .calculix import Deck
from .models import MODELS, Table
from .stresses import Solved


@dataclass(frozen=True)
class Verification:
    """`rows` has each check's utilisation by `rule` and by finite `elements`; above 1 it fails."""

    rows: list[dict[str, Any]]
    models: dict[str, Solved]
    design_strength: float

    @property
    def failed(self) -> list[str]:
        """The parts that fail."""
        return list(dict.fromkeys(row["part"] for row in self.rows if not row["passed"]))

    @property
    def passed(self) -> bool:
        """Whether every check holds."""
        return not self.failed


def _in_storm(structure: Structure, loads: Loads, device_type: str) -> dict[str, Any]:
    found = factored(structure, loads)
    return found._asdict() | TYPES[device_type].reserves(structure, found)._asdict()


def decks_of(case: Case, fineness: int = 1) -> tuple[list[Deck], dict[str, np.ndarray]]:
    """The decks, and each rule's least reserve."""
    check_framed(case, "Finite elements need")
    check_one_site(case, "verify")
    evaluate(case := without_additions(case))  # which refuses numbers that are not finite
    found, steel = apply(solved(case), _in_storm, "storm"), case.material
    storms = [
        Factored(*row) for row in zip(*(found[name] for name in Factored._fields), strict=True)
    ]

    def governing(*names: str) -> int:
        """The storm that leaves some checks the least in reserve, all told."""
        least = [found[name].reshape(len(storms), -1).min(axis=1) for name in names]
        return int(np.prod(least, axis=0).argmin())

    head = case.structure.load_factor * case.site.water_density * case.site.gravity
    framing = jax.tree.map(float, call(Framing, case.inputs()))
    design = decks.Design(
        framing,
        steel.youngs_modulus,
        steel.poisson_ratio,
        case.structure.cap_thickness,
        head,
        fineness,
    )
    least = {name: found[name].min(axis=0) for name in found.keys() - Factored._fields}
    return MODELS[case.device][0](design, storms, governing), least


def verify(
    case: CaseLike | None = None,
    out: str | Path | None = None,
    *,
    ccx: str | Path | None = None,
    time_limit: float = 300.0,
    fineness: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Verification:
    """Check a design's steel with shell elements, in CalculiX.

    Args:
        case: A case of the full model; by default RM3's.
        out: A folder that keeps the decks, and results for ParaView.
        ccx: The solver's path; by default `MDOCEAN_CCX`, or `ccx` on the PATH.
        time_limit: The seconds that one of its runs may take.
        fineness: The parts into which each side of each element is divided.
        progress: Called with (done, total).

    Returns:
        Whether it `passed`, the parts that `failed`, and `rows` of utilisations, with stresses in
            Pa.

    Raises:
        InputError: The steel is not by rule, or CalculiX is missing.
        ConvergenceError: CalculiX failed or ran out of time.
    """
    case = as_case(case, model="full")
    (made, least), models = decks_of(case, fineness), {}
    with ExitStack() as stack:
        if out:  # after a failure, the decks and the logs are what the user needs
            output = Output(out, "verify", case, of_design=True, keep_on_failure=True)
            folder = stack.enter_context(output)
            for deck in made:
                calculix.write(deck, folder)
        else:
            folder = Path(stack.enter_context(scratch_folder()))
        solver = calculix.Solver(calculix.find(ccx), folder, time_limit)
        guesses = {
            "column": 2 * min(least["wall"].min(), least["ring"].min() ** 0.6),
            "girder": least.get("girder_buckling"),
        }
        for done, deck in enumerate(made):
            if progress:
                progress(done, len(made))
            scale = float(guesses.get(deck.name) or 1)
            models[deck.name] = Solved(deck, solver.solve(deck, scale))
            if out:
                models[deck.name].write(folder / f"{deck.name}.vtu")
    if progress:
        progress(len(made), len(made))
    strength = case.material.yield_strength / case.structure.material_factor
    rows = MODELS[case.device][1](Table(models, least, strength))
    return Verification(list(rows), models, strength)
