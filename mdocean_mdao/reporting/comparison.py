"""Several results side by side."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..analysis.figures import key_figures, quantity
from ..analysis.result import Result
from ..case import KEYS, Case
from ..case.built import built_values, hull_form
from ..case.schema.sites import plain_key, site_key, stated_keys
from ..files import write_rows, write_text
from . import brief, summary
from .tables import cell, side_by_side

_LONGEST = 60  # characters of a key's value
_BASIS = {  # results that differ in these are not like for like
    "model": "models",
    "economics.dollar_year": "years' dollars",
    "economics.devices": "numbers of devices",
    "economics.model": "cost models",
}


def _stated_keys(case: Case) -> list[str]:
    """The keys that a case gives, other than its design variables, which have their own table."""
    keys = [key for key in KEYS if case.states(key)]
    for site, table in case.sites.items():
        keys += [site_key(site, key) for key, _ in stated_keys(table)]
    keys += [f"parameters.{name}" for name in case.parameters]
    return [key for key in keys if not plain_key(key).startswith("design.")]


def _value(case: Case, key: str) -> Any:
    """The value of a key, or None for the key of a site that the case does not have."""
    if plain_key(key) != key and key.split(".")[1] not in case.sites:
        return None
    return case[key]


def _shortened(text: str) -> str:
    """Long text by its two ends, since paths usually differ at their ends."""
    return text if len(text) <= _LONGEST else f"{text[:20]}...{text[23 - _LONGEST :]}"


def _differing_keys(results: Mapping[str, Result]) -> list[dict[str, str]]:
    """A row for each key that some case states, and whose value is not the same in all."""
    rows = []
    for key in dict.fromkeys(key for r in results.values() for key in _stated_keys(r.case)):
        values = {name: _value(result.case, key) for name, result in results.items()}
        first, *others = values.values()
        if any(other != first for other in others):
            rows.append({"": key} | {name: _shortened(cell(x)) for name, x in values.items()})
    return rows


def _sections(result: Result) -> dict[str, dict[str, str]]:
    """Give one result's column of each table, by the table's title."""
    keys = result.case.variables()
    hull = hull_form(built_values(result.case, result.results))
    width = max(hull.float_outer_diameter, hull.keel_diameter)
    return {
        "Summary": {
            "Device": result.case.device,
            "Site": ", ".join(result.sites) or cell(result.site["name"]),
            "Model": result.case.model,
            **{label: text for label, (text, _) in key_figures(result).items()},
            "Width": quantity(width, "m"),
            "Draft": quantity(hull.spar_draft, "m"),
            "Holds": brief.holds(result)[0],
            "Checks failed": str(len(result.violated)),
            "Converged": cell(result.converged) if result.optimization else "not optimised",
            "Warnings": str(len(result.warnings)),
        },
        "Where the cost goes": {k: f"{x:.0%}" for k, x in brief.cost_shares(result).items()},
        "Figures": summary.headline(result),
        "Design": {n: quantity(x, keys[n].extra["units"]) for n, x in result.design.items()},
    }


def tables(results: Mapping[str, Result]) -> dict[str, list[dict[str, str]]]:
    """By title, rows with a column for each result."""
    each = {name: _sections(result) for name, result in results.items()}
    found = {
        title: side_by_side({name: own[title] for name, own in each.items()})
        for title in next(iter(each.values()))
    }
    found["Keys that differ"] = _differing_keys(results)
    return {title: rows for title, rows in found.items() if rows}


def cautions(results: Mapping[str, Result]) -> list[str]:
    """What makes the comparison unfair."""
    return [
        f"These results are of different {words} ({key}), so they are not like for like."
        for key, words in _BASIS.items()
        if len({result.case[key] for result in results.values()}) > 1
    ]


def numbers(results: Mapping[str, Result]) -> list[dict[str, Any]]:
    """A row for each design variable, result and margin, in SI units."""
    each = {name: r.design | r.flat_results() | r.constraints for name, r in results.items()}
    return side_by_side(each, "quantity", None)


def write(results: Mapping[str, Result], folder: Path) -> None:
    """Write compare.csv, and compare.html with the devices to one scale."""
    from ..plots.parts import dimensions, extent
    from .pages import page, picture

    widths, heights = zip(*map(extent, results.values()), strict=True)
    span = max(widths), max(heights)
    drawings = {name: picture(dimensions(result, span)) for name, result in results.items()}
    values = {"tables": tables(results), "cautions": cautions(results), "caveat": brief.CAVEAT}
    text = page("compare.html", drawings=drawings, results=results, **values)
    write_rows(folder / "compare.csv", ["quantity", *results], numbers(results))
    write_text(folder / "compare.html", text)
