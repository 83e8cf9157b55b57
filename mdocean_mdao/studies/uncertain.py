"""How sure a design's results are, from distributions of its keys and the years of its record."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ..analysis.custom import CustomDisciplines
from ..analysis.result import TOLERANCE, Result, without_tables
from ..case import Case, CaseLike, as_case, override
from ..case.checks import check_may_vary
from ..case.limits import limits_of
from ..case.reading import stating
from ..case.schema import known_key
from ..case.schema.sites import site_key
from ..case.sites import each_site
from ..core.variables import is_constraint
from ..errors import ConvergenceError, InputError
from ..files import write_rows
from ..readers.waves.loading import site_climate
from ..readers.waves.years import missing_seasons
from ..saving import Output
from .runner import Runner, how_to_run
from .starts import as_keys, failure

LEAST_DRAWS, MOST_DRAWS, DRAWS = 16, 10**5, 256
YEAR, LIFE = "year", "years of the life"  # the two inputs that a record adds
LIFE_YIELD = "lifetime_annual_energy"
_YIELDS = "annual_energy", "annual_energy_per_device", "capacity_factor", "average_power"


class Uncertainty(NamedTuple):
    """A design's results over many draws.

    Attributes:
        result: The case as it stands.
        distributions: What was drawn for each key.
        quantiles: Each result's plain percentiles, under "10", "50" and "90".
        errors: Their standard errors, from the sampling.
        failure_chances: For each constraint, and for "any", the share of draws that break it.
        variance_shares: For each result that varies, each input's first-order Sobol' index.
        years: Each whole year's yield in kWh, if the site is a record.
        year_quantiles: The percentiles of those.
        years_left_out: The seasons that each other year lacks.
        draws: A row for each, with its status and its reason if it failed.
        warnings: What to know before trusting the figures.
    """

    result: Result
    distributions: dict[str, dict[str, list[float]]]
    quantiles: dict[str, dict[str, float]]
    errors: dict[str, dict[str, float]]
    failure_chances: dict[str, float]
    variance_shares: dict[str, dict[str, float]]
    years: dict[int, float]
    year_quantiles: dict[str, float]
    years_left_out: dict[int, list[str]]
    draws: list[dict[str, Any]]
    warnings: list[str]

    @property
    def failed(self) -> list[dict[str, Any]]:
        """The draws that have no answer."""
        return [row for row in self.draws if row["status"] != "ok"]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        counts = {"draws": len(self.draws), "failed": len(self.failed), "failures": self.failed}
        nominal = without_tables(self.result).to_dict()
        return {"format": 2, **self._asdict(), "result": nominal, **counts}


def _outputs(case: Case, custom: CustomDisciplines) -> dict[str, Any]:
    from ..analysis.evaluation import solved
    from ..analysis.extraction import finite_scalars, limit_margins

    model = solved(case, custom=custom, in_part=True).model
    return {"values": finite_scalars(model) | limit_margins(model, limits_of(case.optimize.limits))}


def _years(case: Case) -> tuple[dict[int, dict], dict[int, list[str]]]:
    """The changes that choose each year which every record has whole, and what the others lack."""
    records = {
        site: years
        for site, years in each_site(case, lambda each: missing_seasons(site_climate(each))).items()
        if len(years) > 1
    }
    lacking: dict[int, list[str]] = {}
    for year in sorted({year for years in records.values() for year in years}):
        seasons = (name for years in records.values() for name in years.get(year, ["the year"]))
        lacking[year] = list(dict.fromkeys(seasons))
    whole = [year for year, seasons in lacking.items() if not seasons]
    changes = {year: {site_key(site, "site.year"): year for site in records} for year in whole}
    return changes, {year: seasons for year, seasons in lacking.items() if seasons}


def _row(record: dict, nominal: Result, ratios: dict[str, float]) -> dict[str, Any]:
    """A draw, with each constraint at its worst site, and with its year's and its life's waves."""
    row = {"point": record["point"], **record["changes"], **ratios, "status": record["status"]}
    if record["status"] != "ok":
        return row | {"reason": record["reason"]}
    values = record["values"]
    row |= {name: values[name] for name in nominal.results}
    for name, margin in values.items():
        if is_constraint(plain := name.rpartition(":")[2]) and plain in nominal.constraints:
            row[plain] = min(margin, row.get(plain, margin))
    if ratios:
        row[LIFE_YIELD] = ratios[LIFE] * row["annual_energy"]
        row |= {name: ratios[YEAR] * row[name] for name in _YIELDS if name in row}
        row |= {
            name: row[name] / ratios[LIFE] for name in nominal.results if name.startswith("lcoe")
        }
    return row


def _statistics(rows: list[dict], nominal: Result, laws: dict[str, Any], seed: int) -> dict:
    """The fields of `Uncertainty` that come from the draws that have an answer."""
    from .statistics import PERCENTS, quantiles, variance_shares

    def table(names: Any) -> np.ndarray:
        return np.array([[row[name] for name in names] for row in rows], float)

    def by_result(names: list[str], columns: Any, values: np.ndarray) -> dict:
        return {
            n: dict(zip(map(str, columns), v, strict=True))
            for n, v in zip(names, values.tolist(), strict=True)
        }

    names = [*nominal.results, *[LIFE_YIELD] * (LIFE in laws)]
    levels, errors = quantiles(values := table(names))
    varies = np.ptp(values, axis=0) > 1e-9 * abs(values).max(axis=0)
    varying, shares = np.array(names)[varies].tolist(), {}
    if varying:
        indices, missed = variance_shares(table(laws), values[:, varies], list(laws.values()), seed)
        shares = by_result(varying, [*laws, "unexplained"], np.column_stack([indices, missed]))
    broken = table(nominal.constraints) < -TOLERANCE
    chances = dict(zip(nominal.constraints, broken.mean(axis=0).tolist(), strict=True))
    return {
        "quantiles": by_result(names, PERCENTS, levels.T),
        "errors": by_result(names, PERCENTS, errors.T),
        "failure_chances": {"any": broken.any(axis=1).mean().item()} | chances,
        "variance_shares": shares,
    }


def _failures(rows: list[dict]) -> list[str]:
    """The warning of draws that failed, or an error if too few are left."""
    if not (reasons := Counter(row["reason"] for row in rows if row["status"] != "ok")):
        return []
    words = f"{reasons.total()} of {len(rows)} draws failed"
    example = f"One says: {reasons.most_common(1)[0][0]}"
    if len(rows) - reasons.total() < LEAST_DRAWS // 2 + 1:
        invalid = any(row["status"] == "invalid" for row in rows)
        raise (InputError if invalid else ConvergenceError)(f"{words}. {example}")
    return [f"{words}, and the figures are of the rest, so they may be biased. {example}"]


def uncertainty(
    case: CaseLike | None = None, samples: int = DRAWS, *, seed: int = 0, **run: Any
) -> Uncertainty:
    """The spread of a design's results, for the distributions in `[uncertainty]`.

    The design stays as it is, and the inputs are independent. Where the site is a record of several
    years, each draw also gets one of those years, and a life of them.

    Args:
        case: The design; by default RM3 at Humboldt Bay. With no table, assumed distributions
            serve.
        samples: How many draws, from 16 up. A power of two is best.
        seed: That of the quasi-random sample.
        **run: As for `sweep`.

    Returns:
        The `quantiles` and their `errors` in SI units and US dollars, each constraint's
            `failure_chances`, and the inputs' `variance_shares`.

    Raises:
        InputError: A distribution is bad, the device is impossible, or `out` holds another study.
        ConvergenceError: The case itself, a year or nearly every draw has no answer.
    """
    from ..analysis.evaluation import evaluated, solved
    from . import draws, statistics

    case, how = as_case(case, run), how_to_run(run)
    if not LEAST_DRAWS <= samples <= MOST_DRAWS:
        raise InputError(f"samples must be from {LEAST_DRAWS} to {MOST_DRAWS}; got {samples}.")
    # Some defaults of the design follow other keys, but a design that is built does not.
    design = as_keys({name: value for name, value in case.values().items() if value is not None})
    table = case.uncertainty
    case = stating(how.custom.stating(override(case, design), table), table)
    nominal, used = (
        evaluated(case, how.custom),
        solved(case, None, how.custom, True).model.parameters,
    )
    notes = []
    if not table:
        table = draws.assumed(case, used)
        notes.append(
            "The case has no [uncertainty], so the distributions are assumptions. Give your own."
        )
    check_may_vary(case, [known_key(key).variable or key for key in table], "Leave them out")
    laws: dict[str, Any] = {key: draws.Distribution(key, law) for key, law in table.items()}
    notes += [note for law in laws.values() for note in law.notes]
    if idle := [
        k for k in table if case[k] is not None and known_key(k).variable not in (*used, None)
    ]:
        notes.append(f"This model does not use {', '.join(idle)}, so drawing it changes nothing.")
    years, left_out = _years(case) if "annual_energy" in nominal.results else ({}, {})
    unit = statistics.unit_sample(samples, len(table) + 2, seed).T
    columns = {
        key: law.ppf(column).tolist()
        for (key, law), column in zip(laws.items(), unit, strict=False)
    }
    points = ({key: values[i] for key, values in columns.items()} for i in range(samples))
    with Runner(case, ["uncertainty", table, samples, seed], samples + len(years), how) as runner:
        runner.map(_outputs, enumerate(points))
        runner.map(_outputs, enumerate(years.values(), samples))
        records = list(runner.journal)
    yields = {}
    for year, record in zip(years, records[samples:], strict=True):
        if record["status"] != "ok":
            raise failure(record, f"The year {year}")
        yields[year] = record["values"]["annual_energy"]
    waves = {}
    if len(yields) > 1:
        ratios = [energy / nominal.results["annual_energy"] for energy in yields.values()]
        life = case.economics.life or case.fatigue.life
        laws[YEAR], laws[LIFE] = draws.year_and_life(ratios, life, seed)
        waves = {YEAR: laws[YEAR].ppf(unit[-2]).tolist(), LIFE: laws[LIFE].ppf(unit[-1]).tolist()}
    elif left_out:
        notes.append("The record has fewer than two whole years, so no year was drawn.")
    rows = [
        _row(record, nominal, {name: ratios[i] for name, ratios in waves.items()})
        for i, record in enumerate(records[:samples])
    ]
    if how.out:
        with Output(how.out, "uncertainty", nominal.case, of_design=True) as stage:
            write_rows(stage / "draws.csv", list({n: None for row in rows for n in row}), rows)
    notes += _failures(rows)
    levels = np.percentile(list(yields.values()), statistics.PERCENTS).tolist() if waves else []
    return Uncertainty(
        nominal,
        table,
        **_statistics([row for row in rows if row["status"] == "ok"], nominal, laws, seed),
        years=yields,
        year_quantiles=dict(zip(map(str, statistics.PERCENTS), levels, strict=False)),
        years_left_out=left_out,
        draws=rows,
        warnings=nominal.warnings + notes,
    )
