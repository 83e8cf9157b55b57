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
from ...case import Case, CaseLike
from ...case.as_built import read_source
from ...case.built import built_values
from ...case.checks import check_framed
from ...case.reading import without_additions
from ...case.sites import check_one_site
from ...core.disk_cache import scratch_folder
from ...core.signature import call
from ...geometry.framing import Framing
from ...saving import Output
from ...structures.rules.checks import Factored, Loads, Structure, factored
from . import calculix
from .calculix import Deck
from .decks import Design
from .device import DeviceElements, Storms, elements_of
from .stresses import Solved
from .table import Table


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


def _factored(structure: Structure, loads: Loads) -> dict[str, Any]:
    return factored(structure, loads)._asdict()


def decks_of(case: Case, fineness: int = 1) -> tuple[list[Deck], dict[str, np.ndarray]]:
    """Make a design's decks, and find each rule's least reserve factors over the storms."""
    check_framed(case, "Finite elements need")
    check_one_site(case, "verify")
    case = without_additions(case)
    result = evaluate(case)  # which refuses numbers that are not finite
    problem = solved(case)
    device = elements_of(case)
    loads = apply(problem, _factored, "storm")
    rows = zip(*(loads[name] for name in Factored._fields), strict=True)
    storms = Storms(
        loads=[Factored._make(row) for row in rows],
        reserves=apply(problem, device.reserves, "storm"),
    )
    design = Design(
        framing=jax.tree.map(float, call(Framing, built_values(case, result.results))),
        youngs_modulus=case.material.youngs_modulus,
        poisson_ratio=case.material.poisson_ratio,
        cap_thickness=case.structure.cap_thickness,
        head=case.structure.load_factor * case.site.water_density * case.site.gravity,
        fineness=fineness,
    )
    least = {rule: reserves.min(axis=0) for rule, reserves in storms.reserves.items()}
    return device.decks(design, storms), least


def _buckling_guesses(device: DeviceElements, least: dict[str, np.ndarray]) -> dict[str, float]:
    """Guess each buckling deck's factor from the rules, since CalculiX must start near it."""
    guesses = {deck: float(least[rule]) for deck, rule in device.buckling_rules.items()}
    guesses["column"] = float(2 * min(least["wall"].min(), least["ring"].min() ** 0.6))
    return guesses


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
        case: A case of the full model; by default RM3's. A result is checked with the dimensions
            that it has.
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
    source = read_source(case, model="full")
    case = source.stated
    device = elements_of(case)
    made, least = decks_of(source.as_built, fineness)
    models = {}
    with ExitStack() as stack:
        if out:  # after a failure, the decks and the logs are what the user needs
            output = Output(out, "verify", case, of_design=True, keep_on_failure=True)
            folder = stack.enter_context(output)
            for deck in made:
                calculix.write(deck, folder)
        else:
            folder = Path(stack.enter_context(scratch_folder()))
        solver = calculix.Solver(calculix.find(ccx), folder, time_limit)
        guesses = _buckling_guesses(device, least)
        for done, deck in enumerate(made):
            if progress:
                progress(done, len(made))
            scale = guesses.get(deck.name) or 1.0
            models[deck.name] = Solved(deck, solver.solve(deck, scale))
            if out:
                models[deck.name].write(folder / f"{deck.name}.vtu")
    if progress:
        progress(len(made), len(made))
    strength = case.material.yield_strength / case.structure.material_factor
    rows = device.rows(Table(models=models, least=least, strength=strength))
    return Verification(rows=list(rows), models=models, design_strength=strength)
