"""Results in words, for the terminal and the report."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ..analysis.result import BINDING, Result
from ..case.limits import limits_of
from ..case.sites import site_by_site
from ..core.variables import VARIABLES, requirement
from ..economics.variables import FARM_COSTS, LCOE_PARTS
from .steel import parts, unchecked
from .tables import cell, columns, records, side_by_side

if TYPE_CHECKING:
    from ..readers.waves import Climate

_STEEL = {"rules": "steel by class rules", "paper": "steel as the paper has it"}


def _paragraphs(lines: Sequence[str]) -> str:
    return "\n".join(
        textwrap.fill(
            cell(line), 100, initial_indent="  ", subsequent_indent="    ", break_long_words=False
        )
        for line in lines
    )


def _site_line(site: Mapping) -> str:
    return (
        f"{cell(site['name'])}: {site['sea_states']} sea states, mean Hs {site['mean_hs']:.2f} m, "
        f"mean Te {site['mean_te']:.2f} s, wave power {site['wave_power'] / 1e3:.1f} kW/m"
    )


def setting(result: Result) -> list[str]:
    """The site and the model's settings."""
    if result.sites:
        return site_by_site({name: setting(site) for name, site in result.sites.items()})
    case, site = result.case, result.site
    dropped = [f"{site['rows_dropped']} rows with fill values were dropped."] * bool(
        site["rows_dropped"]
    )
    parking = (
        f", and parks above an Hs of {site['cut_out_hs']:.3g} m" if "cut_out_hs" in site else ""
    )
    factors = ", ".join(f"{name.replace('_', ' ')} {value:g}" for name, value in case.calibration)
    return [
        f"{_site_line(site)}, depth {case.site.depth:g} m.",
        *dropped,
        *site["notes"],
        f"The {case.device} device in the {case.model} model: {case.storm.model} storms, "
        f"{_STEEL[case.structure.model]}, {case.mooring.model} moorings.",
        f"{case.waves.model.capitalize()} waves, {case.control.type} "
        f"control, {case.control.power_limit} "
        f"power limit, hydrodynamics by '{case.hydro.method}'.",
        *["Surge and pitch still come from the whole-device solver."]
        * (case.storm.model == "nonlinear" and case.hydro.method != "meem"),
        f"The PTO is {case.pto.model}{parking}.",
        f"Calibration factors in force: {factors}.",
        *[f"Your own disciplines: {', '.join(result.disciplines)}."] * bool(result.disciplines),
    ]


def headline(result: Result) -> dict[str, str]:
    """The main figures, as far as the result has them."""
    r = result.results
    devices = result.case.economics.devices
    year = f" ({result.case.economics.dollar_year})"
    forms = {
        "LCOE": ("lcoe", 1, "{:.4f} $/kWh" + year),
        "Average power": ("average_power", 1e3, "{:.1f} kW a device"),
        "Annual energy": ("annual_energy_per_device", 1e3, "{:,.0f} MWh a device"),
        "Capacity factor": ("capacity_factor", 0.01, "{:.1f}%"),
        "Cable loss": ("cable_loss", 0.01, "{:.1f}% of the energy"),
        "Lost by parking": ("parked_energy", 1e3, "{:.1f} MWh a year"),
        "Steel": ("structural_mass", 1e3, "{:.0f} t a device"),
        "Peak heave load": ("peak_force", 1e6, "{:.2f} MN"),
        "Storm moment": ("storm_moment", 1e6, "{:.1f} MN m"),
        "Storm pitch": ("storm_pitch", math.pi / 180, "{:.1f} degrees"),
        "Storm rise": ("storm_rise", 1, "{:.1f} m over the waterline"),
        "Mooring tension": ("mooring_tension", 1e3, "{:.0f} kN"),
        "Mooring offset": ("mooring_offset", 1, "{:.1f} m"),
        "End stop travel": ("stop_travel", 1, "{:.1f} m"),
        "Broken leg drift": ("broken_leg_drift", 1, "{:.0f} m"),
        "Surge period": ("surge_period", 1, "{:.0f} s"),
        "Anchor radius": ("anchor_radius", 1, "{:.0f} m"),
        "Anchor mass": ("anchor_mass", 1e3, "{:.1f} t each"),
        "Structure cost": ("structure_cost", 1e6, "{:.3f} M$ a device" + year),
        "PTO cost": ("pto_cost", 1e6, "{:.3f} M$ a device" + year),
        "Mooring cost": ("mooring_cost", 1e6, "{:.3f} M$ a device" + year),
        "CAPEX": ("capex", 1e6, f"{{:.1f}} M$ for {devices} device{'s' * (devices > 1)}{year}"),
        "OPEX": ("opex", 1e6, "{:.2f} M$ a year" + year),
    }
    figures = {
        label: form.format(r[n] / unit) for label, (n, unit, form) in forms.items() if n in r
    }
    if lives := [
        f"{n.removesuffix('_life')} {v:,.0f}" if v >= 100 else f"{n.removesuffix('_life')} {v:.3g}"
        for n, v in r.items()
        if n.endswith("_life") and n in VARIABLES
    ]:
        figures["Fatigue life"] = f"{', '.join(lives)} years"
    own = [name for name in r if name not in VARIABLES]  # from the user's components
    return figures | {name: f"{r[name]:.5g} {result.units.get(name, '')}".strip() for name in own}


def limits_table(result: Result) -> list[dict]:
    """A row for each of the case's limits, with the value that comes nearest to it."""
    units = result.units | {name: each.units for name, each in VARIABLES.items()}
    return [
        {
            "result": limit.result,
            "value": limit.reached(result.constraints[limit.margin]),
            "limit": f"{limit.side} {limit.bound:g}",
            "unit": units.get(limit.result),
        }
        for limit in limits_of(result.case.optimize.limits)
    ]


def sites_table(result: Result) -> list[dict]:
    """A row for each figure, with a column for each of several sites."""
    each = {
        name: {
            "Devices": str(site.case.economics.devices),
            "Depth": f"{site.case.site.depth:g} m",
            "Wave power": f"{site.site['wave_power'] / 1e3:.1f} kW/m",
            **headline(site),
            "Feasible": cell(site.feasible),
        }
        for name, site in result.sites.items()
    }
    # The lives are too long for a column; the margins show them.
    return [row for row in side_by_side(each) if row[""] != "Fatigue life"]


def governing_table(result: Result) -> list[dict]:
    """A row for each check that differs between several sites, the tightest first."""
    return [
        {"check": requirement(name), "governed by": result.governing_site(name)}
        | {
            f"margin at {site}": round(each.constraints[name], 3) + 0.0
            if name in each.constraints
            else None
            for site, each in result.sites.items()
        }
        for name in sorted(result.constraints, key=result.constraints.__getitem__)
        if result.governing_site(name)
    ]


def breakdown(result: Result) -> list[dict]:
    """A row for each part of the LCOE."""
    r, unit = result.results, f"$/kWh ({result.case.economics.dollar_year})"
    return [
        {"part": part, unit: round(r[name], 4), "share": f"{r[name] / r['lcoe']:.0%}"}
        for name, part in LCOE_PARTS.items()
        if name in r
    ]


def farm_table(result: Result) -> list[dict]:
    """A row for each of SAM's costs, where those are used."""
    r, unit = result.results, f"M$ ({result.case.economics.dollar_year})"
    return [
        {"cost": words, unit: round(r[n] / 1e6, 2)} for n, words in FARM_COSTS.items() if n in r
    ]


def verdict(result: Result) -> list[str]:
    """Whether the design is feasible, and each violated or binding constraint."""
    count = len(result.violated)
    lines = [
        f"Infeasible: {count} constraint{'s' * (count > 1)} violated." if count else "Feasible."
    ]
    for name, margin in sorted(result.constraints.items(), key=lambda item: item[1]):
        if margin < BINDING:
            need = requirement(name)
            state = "Violated; it must hold that" if name in result.violated else "Binding:"
            where = f", at {site}" if (site := result.governing_site(name)) else ""
            lines.append(f"{state} {need[0].lower()}{need[1:]} ({name} = {margin:.2g}{where}).")
    return lines + exceeded_motions(result)


def exceeded_motions(result: Result) -> list[str]:
    """A line that names the sea states in which the motion limits cannot be kept, if any."""
    widened = sorted(result.widened_sea_states, key=lambda state: -state[2])
    if not widened:
        return []
    states = "; ".join(
        f"Hs {hs:.3g} m, Te {te:.3g} s by {factor:.4g}" for hs, te, factor in widened[:5]
    )
    if len(widened) > 5:
        states += f"; and {len(widened) - 5} more"
    return [f"The motion limits are passed in these sea states: {states}."]


def design_table(result: Result) -> dict[str, list]:
    """The design variables; for an optimum, with the start and what holds each."""
    design, case = result.design, result.case
    table: dict[str, list] = {"variable": list(design)}
    if result.optimization:
        table["start"] = list(result.optimization["start"].values())
    table |= {
        "value": list(design.values()),
        "unit": [key.extra["units"] for key in case.variables().values()],
    }
    if result.optimization:
        table["held by"] = ["fixed" if case.holds(n) else result.on_bound(n) for n in design]
    return table


def outcome(result: Result) -> list[str]:
    """How an optimisation ended, if there was one."""
    if not (run := result.optimization):
        return []
    ends = [f"{name} ({side})" for name in result.design if (side := result.on_bound(name))]
    return [
        f"{run['message']} It took {run['iterations']} iterations "
        f"and {run['evaluations']} evaluations.",
        *[f"These variables end on a bound: {', '.join(ends)}."] * bool(ends),
    ]


def of_result(result: Result) -> str:
    """The summary of `run` and `optimize`."""

    def table(rows: list[dict]) -> str:
        return textwrap.indent(records(rows), "  ") if rows else ""

    sections = {
        "Case": _paragraphs(setting(result)),
        "Optimisation": _paragraphs(outcome(result)),
        "Design": textwrap.indent(columns(design_table(result)), "  "),
        "Results": "\n".join(f"  {name:16} {text}" for name, text in headline(result).items()),
        "Sites": table(sites_table(result)),
        "Steel by part": table(parts(result)),
        "Parts of the LCOE": table(breakdown(result)),
        "The farm's costs": table(farm_table(result)),
        "Limits": table(limits_table(result)),
        "Constraints": _paragraphs(verdict(result)),
        "Not checked": _paragraphs(unchecked(result)),
        "Warnings": _paragraphs(result.warnings),
    }
    return "\n\n".join(f"{title}\n{text}" for title, text in sections.items() if text)


def of_gradients(found: Mapping[str, Mapping[str, float]]) -> str:
    """Derivatives by output, without those that are zero."""
    rows = [
        {"of": output, "with respect to": name, "derivative": value}
        for output, row in found.items()
        for name, value in row.items()
        if value
    ]
    return records(rows) + "\n\nAll others are zero." if rows else "These derivatives are all zero."


def of_site(facts: Mapping, climate: "Climate") -> str:
    """What was read, with the scatter diagram in percent."""
    used = (
        f"Read as: {facts['kind']}. {facts['rows_used']} rows used, {facts['rows_dropped']} dropped"
    )
    if climate.kind == "storm contour":
        storms = columns({"Hs (m)": climate.hs.tolist(), "Te (s)": climate.te.tolist()})
        return f"{used} for having no height. Give it as site.storms, for these storms:\n\n{storms}"
    heights, periods, share = climate.grid(climate.probability)
    table = {"Hs\\Te": [f"{height:.3g}" for height in heights]}
    for period, column in zip(periods, share.T, strict=True):
        table[f"{period:.4g}"] = [
            f"{100 * value:5.2f}" if value > 0 else "    ." for value in column
        ]
    lines = [_site_line(facts) + " (deep water).", f"{used}.", *facts["notes"]]
    text = f"{_paragraphs(lines)}\n\nPercent of the time, by Hs (m) and Te (s)\n{columns(table)}"
    if rows := [{"Hs (m)": hs, "Te (s)": te} for hs, te in facts.get("storms", ())]:
        text += f"\n\nStorms\n{records(rows)}"
    return text
