"""Check a design under irregular storms, and table its design loads."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
import numpy as np

from ..analysis.custom import CustomDisciplines
from ..analysis.design_loads import irregular_storms, needed_factors, regular_peaks, under
from ..analysis.evaluation import evaluated, solved
from ..analysis.result import Result
from ..analysis.states import apply
from ..case import Case, CaseLike, as_case, override
from ..case.built import built_values, hull_form
from ..case.checks import check_framed
from ..case.dimensions import cuts
from ..case.schema import dotted
from ..case.sites import check_one_site
from ..core.variables import VARIABLES, requirement
from ..devices import type_of
from ..errors import InputError
from ..mooring.system import design_pull
from ..storms.equations import FACTORS
from ..storms.irregular import FACTORED, MOMENTS, NAMES, SHEARS, IrregularStorms, magnitude
from ..structures.rules.checks import Loads, Structure, factored

ALLOWED = 1.03  # utilisation: a mean of six maxima is good to about 3%
_WINDOW = 600.0  # s of a run that are kept, about its peak
_SUMMARY = {
    "heave_load": ["heave_load"],
    "moment": MOMENTS,
    "rise": ["rise"],
    "entry": ["entry"],
    "pitch": ["pitch"],
}


@dataclass(frozen=True)
class DesignLoads:
    """A design under irregular storms, in SI units with angles in radians.

    A characteristic value is the mean of the runs' maxima, in the worst storm.
    """

    case: Case
    characteristic: dict[str, float]  # heave_load, moment, rise, entry and pitch
    rows: list[dict[str, Any]]  # each part's loads
    checks: list[dict[str, Any]]  # the utilisation of each check that storms enter
    storms: list[dict[str, float]]  # each storm's means of maxima
    regular: list[dict[str, float]]  # the same peaks in the regular storms, with their factors
    factors: dict[str, float]  # the keys with which those would cover these
    histories: dict[str, dict[str, np.ndarray]]  # about each characteristic load's highest peak
    warnings: list[str]

    @property
    def failed(self) -> list[str]:
        """The checks that are missed by over 3%."""
        return [row["check"] for row in self.checks if not row["passed"]]

    @property
    def passed(self) -> bool:
        """Whether there are none."""
        return not self.failed


def _pressures(structure: Structure, loads: Loads) -> dict[str, Any]:
    """Give one storm's loads on the float and the column, without the load factor."""
    return factored(structure._replace(load_factor=jnp.ones(())), loads)._asdict()


def _plate_pressure(structure: Structure, loads: Loads) -> dict[str, Any]:
    """Give one storm's pressure at the rim of a damping plate in Pa, without the load factor."""
    unfactored = factored(structure._replace(load_factor=jnp.ones(())), loads)
    plate = structure.loading(unfactored.force, unfactored.moments[-1])
    return {"plate_pressure": plate.pressure(plate.rim)}


def _rows(result: Result, runs: IrregularStorms, means: dict, outputs: dict) -> Iterator[dict]:
    """Yield each part's design loads, each from the storm that governs it."""
    case = result.case
    picked = [storm.row for storm in runs.storms]
    steel = case.structure.load_factor
    legs = case.mooring

    def row(part: str, load: str, values: np.ndarray, factor: float, unit: str) -> dict[str, Any]:
        storm, value = runs.storms[int(values.argmax())], float(values.max())
        sizes = {"characteristic": value, "load_factor": factor, "design": factor * value}
        return {"part": part, "load": load, "hs": storm.hs, "tp": storm.tp, **sizes, "unit": unit}

    def output(name: str) -> np.ndarray:
        return outputs[name][picked]

    own = type_of(case).loads
    for name in [name for name in own if name in means]:
        yield row(*own[name], means[name], steel, "N")
    yield row("float", "pressure, head or slam", output("float_pressure"), steel, "Pa")
    hull = hull_form(built_values(case, result.results))
    heights = cuts(hull.float_bottom_draft, hull.spar_draft, hull.column_foot)
    for z, moment, shear, pressure in zip(
        heights, MOMENTS, SHEARS, output("column_pressures").T, strict=True
    ):
        part = f"column, {-z:.1f} m deep"
        yield row(part, "moment", means[moment], steel, "N m")
        yield row(part, "shear", means[shear], steel, "N")
        yield row(part, "net pressure", pressure, steel, "Pa")
    if "plate_pressure" in own:
        yield row(*own["plate_pressure"], output("plate_pressure"), steel, "Pa")
    if "storm_tensions" in outputs:
        yield row(*own["storm_tensions"], output("storm_tensions"), legs.safety_factor, "N")
        yield row("anchor", "pull", output("storm_pulls"), legs.anchor_safety_factor, "N")
    if "storm_broken_tensions" in outputs:
        tensions = output("storm_broken_tensions")
        yield row("fairlead", "tension, one leg broken", tensions, legs.broken_safety_factor, "N")


def _checks(result: Result, outputs: dict, pulls: np.ndarray | None) -> Iterator[dict[str, Any]]:
    """Those of each storm, any of a user's that the loads have moved, and the anchors' holding.

    `pulls` are those that the anchors were sized for.
    """
    in_storms = {name for each in VARIABLES.values() if each.per == "storm" for name in each.minima}
    found = {
        name: (np.exp(-outputs[name].item()), requirement(name))
        for name, margin in result.constraints.items()
        if name in in_storms or abs(outputs[name].item() - margin) > 1e-9
    }
    if pulls is not None:  # the model sizes the anchors, so they have no margin
        each = jnp.ones(pulls.size)
        ratio = design_pull(outputs["storm_pulls"], each) / design_pull(jnp.asarray(pulls), each)
        found["anchor_holding"] = ratio, "The anchors hold with mooring.anchor_safety_factor"
    for name, (used, words) in sorted(found.items(), key=lambda item: -item[1][0]):
        verdict = {"utilisation": float(used), "passed": bool(used <= ALLOWED)}
        yield {"check": name, **verdict, "requirement": words}


def _worst_run(runs: IrregularStorms, maxima: np.ndarray, names: Any) -> dict[str, np.ndarray]:
    """Ten minutes about the highest peak of some loads, in the storm that governs them."""
    maxima = maxima[..., [NAMES.index(name) for name in names]]
    index, load = np.unravel_index(maxima.mean(axis=1).argmax(), maxima[:, 0].shape)
    history = runs.history(storm := runs.storms[index], int(maxima[index, :, load].argmax()))
    time = history["time"]
    middle = time[magnitude(names[load], history[names[load]]).argmax()]
    kept = abs(time - np.clip(middle, _WINDOW / 2, time[-1] - _WINDOW / 2)) <= _WINDOW / 2
    sea = {"hs": np.full(kept.sum(), storm.hs), "tp": np.full(kept.sum(), storm.tp)}
    return {name: column[kept] for name, column in history.items()} | sea


def loads(
    case: CaseLike | None = None,
    *,
    seed: int | None = None,
    progress: Callable[[int, int], None] | None = None,
    **disciplines: Any,
) -> DesignLoads:
    """Run a design through irregular storms, table its loads, and check it under them.

    Args:
        case: A case of the full model; by default RM3's.
        seed: That of the waves' phases; by default `storm.seed`.
        progress: Called with (done, total) after each three-hour run.
        **disciplines: The keywords of `MDF`, other than `storms`.

    Returns:
        The `characteristic` loads, `rows` with each part's design loads, and `checks` with their
        utilisations, in SI units. It has `passed` unless a check is missed by over 3%.

    Raises:
        InputError: The case is not of the full model, or the device is impossible.
        ConvergenceError: The motion diverges in a storm.
    """
    case, custom = as_case(case, disciplines, model="full"), CustomDisciplines(disciplines)
    check_one_site(case, "loads")
    check_framed(case, "Design loads need")
    if "storms" in custom.replaced:
        raise InputError("loads runs the model's own storms. Do not replace that discipline.")
    result = evaluated(case, custom)
    problem = solved(case if seed is None else override(case, {"storm.seed": seed}), custom=custom)
    (model,) = problem.model.sites.values()
    runs, site = irregular_storms(model), model.plan.site
    maxima = runs.maxima(progress)
    factors, regular = needed_factors(model, runs, maxima).tolist(), regular_peaks(model)
    means = dict(zip(NAMES, maxima.mean(axis=1).T, strict=True))
    with under(model, runs.on_contour(maxima.mean(axis=1)[:, : len(FACTORED)])):
        outputs = {name: problem[name].copy() for name in problem.model.output_sizes}
        outputs |= apply(problem, _pressures, "storm")
        if "plate_pressure" in type_of(case).loads:
            outputs |= apply(problem, _plate_pressure, "storm")
    pulls = model["storm_pulls"] if "storm_pulls" in outputs else None
    checks = list(_checks(result, outputs, pulls))
    others = [name for name in result.violated if name not in {row["check"] for row in checks}]
    unmet = [f"Apart from storms, the design does not meet {', '.join(others)}."] * bool(others)
    return DesignLoads(
        case,
        {key: float(max(means[name].max() for name in names)) for key, names in _SUMMARY.items()},
        list(_rows(result, runs, means, outputs)),
        checks,
        [
            {"hs": s.hs, "tp": s.tp, "gamma": s.gamma, "period": float(site.storms[s.row, 1])}
            | {"moment": float(max(means[name][i] for name in MOMENTS))}
            | {name: float(means[name][i]) for name in NAMES}
            for i, s in enumerate(runs.storms)
        ],
        [
            dict(zip(("hs", "period", *FACTORED), row, strict=True))
            for row in np.hstack([site.storms, regular]).tolist()
        ],
        dict(zip(map(dotted, FACTORS), factors, strict=True)),
        {key: _worst_run(runs, maxima, names) for key, names in _SUMMARY.items()},
        result.warnings + unmet,
    )
