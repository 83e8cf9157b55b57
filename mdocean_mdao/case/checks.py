"""Rules that span several keys of a case."""

import json
import math
from collections.abc import Iterable
from pathlib import Path

from pydantic import ValidationError

from ..errors import InputError
from .built import built_values, impossibility
from .paths import PATH_KEYS, matching, names_files
from .schema import DESIGN_VARIABLES, KEYS, SECTIONS, Case, dotted, known_key, label
from .schema.costs import LAST_YEAR
from .schema.efficiency import LOSSES, fitted_losses
from .schema.sites import LEGS, plain_key
from .sites import check_fleet, each_site

# The inputs that change the hydrodynamic coefficients.
_HULL = {
    *("spar_diameter", "float_diameter", "float_draft", "stem_draft", "spar_draft_ratio"),
    *("plate_diameter_ratio", "plate_height_ratio", "float_inner_diameter_ratio"),
    *("float_rim_draft_ratio", "float_flat_fraction", "depth", "gravity"),
}
_DRAFT_SHARE = 0.55  # of the depth, at which a search starts; optima lie near it. Chosen


def check_case(case: Case) -> None:
    """Raise `InputError` for an impossible device, a missing file or settings that conflict."""
    _check_bounds(case)
    if case.sites:
        check_fleet(case)
    each_site(case, _check_site)


def _check_site(case: Case) -> None:
    _check_models(case)
    _check_costs(case)
    shorter = {KEYS[key].variable or key: value for key, value in shortened_spar(case).items()}
    values = built_values(case, changes=shorter)
    reason = impossibility(case, values, allow_short_spar=True)
    if reason:
        raise InputError(reason)
    for key in PATH_KEYS:
        if names_files(key, case[key]):
            for path in matching(case[key]) if key == "site.resource" else [Path(case[key])]:
                if not path.is_file():
                    raise InputError(f"{key}: there is no file {path}. Check the path.")
    if (case.hydro.method == "file") != (case.hydro.file is not None):
        raise InputError('hydro.file and hydro.method = "file" go together. Set both, or neither.')
    for name in ("damping", "stiffness"):
        changed = case[f"control.{name}"] != type(case.control).model_fields[name].default
        if changed and case.control.type != "fixed":
            raise InputError(
                f'control.{name} acts only with control.type = "fixed". Set that too, or remove it.'
            )
    for name in ("max_mechanical_power", "max_apparent_power"):
        if values[name] is not None and case.control.type == "fixed":
            raise InputError(
                f"A fixed controller cannot keep control.{name}. Remove it, or change control.type."
            )
        if values[name] is not None and case.waves.model == "spectral":
            raise InputError(f'control.{name} acts only with waves.model = "regular". Remove it.')


def shortened_spar(case: Case) -> dict[str, float]:
    """Give the keys that suit a default draft to shallow water, if an optimiser may change them."""

    def is_free(key: str) -> bool:
        return label(key) in case.variables() and not case.holds(label(key))

    draft_key = case.device_keys.draft_keys[-1]
    if case.states(draft_key) or not is_free(draft_key):
        return {}
    depth = case.by_site[case.shallowest].site.depth
    draft = built_values(case)["spar_draft"]
    least_share = case.bounds(label(draft_key))[0] / case[draft_key]
    share = max(_DRAFT_SHARE * depth / draft, least_share)
    if share >= 1:
        return {}
    changes = {draft_key: share * case[draft_key]}
    height_key = case.device_keys.height_key
    if height_key and is_free(height_key):
        height = case[height_key] - (1 - share) * draft
        changes[height_key] = max(height, case.bounds(label(height_key))[0])
    return changes


def parks(case: Case) -> bool:
    """Whether the device has a cut-out."""
    return bool(case.control.cut_out_hs or case.control.parked_fraction)


def _check_models(case: Case) -> None:
    for key, value in case.device_keys.needs.items():
        if case[key] != value:
            raise InputError(
                f'device = "{case.device}" needs {key} = {json.dumps(value)}. Set that.'
            )
    method = case.hydro.method
    if method not in case.device_keys.hydro_methods or (method == "paper" and case.hull.profile):
        raise InputError(f'hydro.method = "{method}" is for the shape of RM3 alone. Use "meem".')
    for key, choice in (("structure.model", "rules"), ("mooring.model", "sized")):
        for other, needed in (("waves.model", "spectral"), ("storm.model", "nonlinear")):
            if case[key] == choice and case[other] != needed:
                raise InputError(
                    f'{key} = "{choice}" needs {other} = "{needed}", but that is "{case[other]}". '
                    f'Change one of them; model = "full" sets both.'
                )
    machinery = {'pto.model = "rated"': case.pto.model == "rated", "A cut-out": parks(case)}
    for words in [
        words for words, used in machinery.items() if used and case.structure.model != "rules"
    ]:
        raise InputError(
            f'{words} needs structure.model = "rules". Set model = "full", or remove it.'
        )
    if case.pto.efficiency_curve and (both := [n for n in LOSSES if case.states(f"pto.{n}")]):
        raise InputError(f"pto.efficiency_curve sets pto.{both[0]}. Remove one of them.")
    if case.pto.efficiency_curve and case.pto.model != "rated":
        raise InputError(
            'pto.efficiency_curve acts only with pto.model = "rated". Set model = "full".'
        )
    for name in set(case.design_names()) - set(DESIGN_VARIABLES):
        steel = "rules" in KEYS[f"design.{name}"].extra
        key, choice = ("structure.model", "rules") if steel else ("mooring.model", "sized")
        key, choice = ("pto.model", "rated") if name == "peak_power" else (key, choice)
        if case[key] != choice:
            raise InputError(
                f'design.{name} acts only with {key} = "{choice}". Remove it, or set that.'
            )
    if "pto_tube_diameter" in case.design_names() and case.states("structure.pto_tube_diameter"):
        raise InputError(
            'With structure.model = "rules", structure.pto_tube_diameter is a design variable. '
            "Give it as design.pto_tube_diameter."
        )


def _check_costs(case: Case) -> None:
    costs = case.economics
    late = [name for name in ("dollar_year", "price_year") if getattr(costs, name) > LAST_YEAR]
    if late and costs.inflation_factor is None:
        year = max(costs.dollar_year, costs.price_year)
        raise InputError(
            f"economics.{late[0]}: the price index ends in {LAST_YEAR}. Give "
            f"economics.inflation_factor, the prices of {year} over those of {LAST_YEAR}."
        )
    if costs.inflation_factor and not late:
        raise InputError(
            "economics.inflation_factor acts only for a dollar_year or price_year after "
            f"{LAST_YEAR}. Set one, or remove it."
        )
    if costs.discount_rate is not None and case.states("economics.fixed_charge_rate"):
        raise InputError("economics.discount_rate sets economics.fixed_charge_rate. Remove one.")
    if costs.model == "sam" and (case.farm.rows or 1) > costs.devices:
        raise InputError(
            f"farm.rows ({case.farm.rows}) is more than the {costs.devices} devices. Lower it."
        )


def _check_bounds(case: Case) -> None:
    for name, limit in case.optimize.limits.items():
        if limit.get("min", -math.inf) >= limit.get("max", math.inf):
            raise InputError(
                f"optimize.limits.{name} leaves no room between its min ({limit['min']:g}) and "
                f"its max ({limit['max']:g}), so nothing can meet it. Put min below max."
            )
    for table in ("bounds", "free"):
        for name, (lower, upper) in case[f"optimize.{table}"].items():
            where, key = f"optimize.{table}.{name}", known_key(plain_key(dotted(name)))
            if lower >= upper:
                raise InputError(
                    f"{where} must rise from lower to upper; got [{lower:g}, {upper:g}]. "
                    "To hold a variable, list it in optimize.fixed."
                )
            section, field = key.name.split(".")
            for bound in (lower, upper) if section in SECTIONS else ():
                try:
                    SECTIONS[section].model_validate({field: bound})
                except ValidationError as error:
                    rule = error.errors()[0]["msg"].replace("Input should", "must")
                    raise InputError(f"{where}: {key.name} {rule}; got {bound:g}.") from None


def check_spar(case: Case) -> None:
    """Refuse a spar that is too short or too deep, which only an optimiser may start from."""
    reason = impossibility(case, built_values(case.by_site[case.shallowest]))
    if reason:
        raise InputError(reason)


def inherited(case: Case) -> list[str]:
    """Warnings for a user's site that keeps facts of the default one."""
    facts = {"depth": f"depth of {case.site.depth:g} m", "storms": "storms"}
    return [
        f"This site inherits Humboldt Bay's {fact}. Set site.{key}."
        for key, fact in facts.items()
        if case.site.resource and not case.states(f"site.{key}")
    ]


def not_steel(case: Case) -> list[str]:
    """A warning for a material that the class rules plainly do not cover."""
    steels = {
        "density": (7e3, 8.5e3),
        "youngs_modulus": (1.5e11, 2.5e11),
        "yield_strength": (1.5e8, 1.5e9),
    }
    odd = [
        f"material.{name} = {value:g} (steel has {low:g} to {high:g})"
        for name, (low, high) in steels.items()
        if not low <= (value := case[f"material.{name}"]) <= high
    ]
    if not odd or case.structure.model != "rules":
        return []
    return [
        f"The rules and the S-N curve are for steel, but {' and '.join(odd)}. The structure's "
        "checks do not hold for another material; give a steel, in SI units."
    ]


def kept_factors(case: Case) -> list[str]:
    """The warning of a study, which runs no irregular storms although the case asks for them."""
    note = (
        "A study keeps the case's factors for irregular storms. Check a design with `mdocean "
        "loads`, or have `optimize` or `size` set its own factors."
    )
    return [note] * (case.storm.irregular and case.storm.model == "nonlinear")


def drive_warnings(case: Case) -> list[str]:
    """Warnings of a poor fit to the efficiency curve, and of a loss that may count twice."""
    pto, found = case.pto, []
    if pto.efficiency_curve and (misfit := fitted_losses(pto.efficiency_curve)[1]) > 0.01:
        found.append(
            f"The drive's three losses miss pto.efficiency_curve by up to {misfit:.1%}. Check its "
            "pairs of [load fraction, efficiency], or leave out those at very low loads."
        )
    found += [
        f"pto.{name} may count twice: a drive's losses usually include it. If so, set it to 0."
        for name in ("winding_resistance", "shaft_friction")
        if pto.model == "rated"
        and case[f"pto.{name}"]
        and (pto.proportional_loss or pto.square_loss)
    ]
    return found


def check_storms(case: Case) -> None:
    """Storms size a framed device, so another site's will not do unless they are asked for."""
    sized = case.model == "full" or case.structure.model == "rules" or case.mooring.model == "sized"
    if sized and case.site.resource and not case.states("site.storms"):
        raise InputError(
            "Storms size the whole device, and this site gives none. Set site.storms to "
            '"record" to find them in its time series, to a contour file or [Hs, period] pairs, '
            'or to "humboldt" to use those of Humboldt Bay.'
        )


def fixed_by_file(case: Case) -> set[str]:
    """The model inputs that a file of coefficients has already settled."""
    if all(each.hydro.method != "file" for each in case.by_site.values()):
        return set()
    inputs = case.inputs()
    return {n for n in case.input_keys() if n.split(":")[-1] in _HULL and inputs[n] is not None}


def check_may_vary(case: Case, names: Iterable[str], remedy: str) -> None:
    """Refuse to vary what the coefficients in a file would not follow."""
    if held := [name for name in names if name in fixed_by_file(case)]:
        raise InputError(
            "hydro.file holds the coefficients of one hull in one sea, "
            f"so they cannot follow {', '.join(held)}. "
            f'{remedy}, or use hydro.method = "meem".'
        )


def free_variables(case: Case) -> list[str]:
    """The design variables that the case does not fix."""
    return [name for name in case.variables() if not case.holds(name)]


def free_to_optimize(case: Case) -> list[str]:
    """The same, refusing a case that cannot be optimised."""
    if not (free := free_variables(case)):
        raise InputError("optimize.fixed holds every design variable. Free one, or use `run`.")
    check_may_vary(
        case, [str(case.variables()[name].variable) for name in free], "List them in optimize.fixed"
    )
    return free


def check_framed(case: Case, needs: str) -> None:
    """Refuse the paper's structure, which has no rings or girders."""
    if case.structure.model != "rules":
        raise InputError(
            f'{needs} steel by rule, but structure.model is "paper". Set model = "full".'
        )


def sizable(case: Case) -> list[str]:
    """The design variables that sizing chooses."""
    check_framed(case, "Sizing needs")
    sized = [
        name
        for name, key in case.variables().items()
        if "rules" in key.extra or plain_key(key.name).removeprefix("design.") in LEGS
    ]
    if not (free := [name for name in free_variables(case) if name in sized]):
        raise InputError("optimize.fixed holds every scantling. Free one, or use `run`.")
    return free
