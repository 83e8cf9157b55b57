"""Read a `Result` from a model that has been run."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np

from ..case import INPUTS, Case, override
from ..case.checks import parks
from ..case.following import override_alone
from ..case.limits import Limit, limits_of
from ..case.schema import dotted
from ..case.sites import site_by_site
from ..core.variables import VARIABLES, is_constraint
from ..errors import ConvergenceError
from ..formulation import check_limits
from ..model import MDF
from ..multipoint import SiteModel
from ..readers.waves import Seas
from .cost_warnings import cheap_life, far_from_rm3, farm_warnings, mooring_deduction
from .custom import CustomDisciplines
from .result import Result, versions
from .snapshot import Snapshot, built_in_peaks, take_snapshots
from .tables import Tables
from .unused import unused_keys
from .warnings import clipping, ignored_outputs, sparse_storms, warnings_of

_versions = cache(versions)


def finite_scalars(model: MDF) -> dict[str, float]:
    """A model's scalar outputs, unless one is not a number."""
    values = model.scalars()
    for name in [name for name, value in values.items() if not math.isfinite(value)]:
        raise ConvergenceError(f"{name} is not finite. Check the discipline that gives it.")
    return values


def limit_margins(model: MDF, limits: Iterable[Limit]) -> dict[str, float]:
    """Each limit's margin, at the worst site if it is on a site's result."""
    return {
        limit.margin: min(
            limit.of(model.value_of(n)).min().item() for n in model.paths(limit.result)
        )
        for limit in limits
    }


def _sorted_out(case: Case, values: dict[str, float], model: Any) -> dict[str, Any]:
    """The fields of a result that some scalar outputs give."""
    constraints = {name: values.pop(name) for name in list(values) if is_constraint(name)}
    computed = {name: values.pop(name) for name in values.keys() & INPUTS.keys()}
    given = case.inputs() if computed else {}
    computed = {
        dotted(name): value
        for name, value in computed.items()
        if given[name] is None or not math.isclose(value, given[name], rel_tol=1e-14)
    }
    if computed:
        case = override_alone(case, computed)  # the fleet or a user's discipline sets these keys
    units = {
        name: next(iter(model.get_io_metadata("output", ["units"], model.paths(name)).values()))
        for name in values
        if name not in VARIABLES
    }
    units = {name: meta["units"] for name, meta in units.items() if meta["units"]}
    return {"case": case, "results": values, "constraints": constraints, "units": units}


def _storms(site: SiteModel) -> list[dict[str, float]]:
    """Return a row of peaks for each storm, if the model has the built-in nonlinear storms."""
    peaks = built_in_peaks(site)
    if peaks is None:
        return []
    table = peaks.table(peaks.get_nonlinear_vectors()[0])
    for name in ("tension", "offset"):
        if site.path(f"storm_{name}s") in site.model.output_sizes:
            table[f"mooring_{name}"] = site[f"storm_{name}s"]
    return [
        dict(zip(table, row, strict=True)) for row in np.column_stack(list(table.values())).tolist()
    ]


def _of_site(
    site: SiteModel,
    case: Case,
    seas: Seas,
    values: dict[str, float],
    snapshot: Snapshot,
    custom: CustomDisciplines,
) -> Result:
    """Return the result of one site, given the scalar `values` of the whole model."""
    fields = _sorted_out(case, site.select(values), site.model)
    case = fields["case"]
    climate = seas.climate
    widened = []
    for limit in limits_of(case.optimize.limits):
        fields["constraints"][limit.margin] = limit.of(site[limit.result]).min().item()
    warnings = warnings_of(case, seas) + unused_keys(case, site, seas) + sparse_storms(site)
    for check in (far_from_rm3, mooring_deduction, cheap_life, farm_warnings):
        warnings += check(case, fields["results"])
    if snapshot.controller and "state_motion" in snapshot.built_in:
        scale = site["state_motion"]
        widened = np.column_stack([climate.hs, climate.te, scale])[scale > 1].tolist()
        warnings += clipping(site, snapshot.controller.plan.settings["mechanism"])
    if custom.replaced:
        warnings += ignored_outputs(site)
    facts = climate.facts(case.site.water_density, case.site.gravity) | {"notes": list(seas.notes)}
    if parks(case):
        facts["cut_out_hs"] = case.control.cut_out_hs or site.plan.constants["usual_cut_out"].item()
    return Result(
        **fields,
        site=facts,
        widened_sea_states=widened,
        warnings=warnings + site.model.unfed_inputs(),
        versions=_versions(),
        disciplines=custom.names,
        storms=_storms(site),
        tables=Tables(case, snapshot),
    )


def result_of_model(
    model: MDF, case: Case, seas: Mapping[str, Seas], custom: CustomDisciplines
) -> Result:
    """The result of a case. With several sites, each constraint is that of the worst."""
    values, limits = finite_scalars(model), case.optimize.limits
    check_limits(model, limits, "optimize.limits")
    snapshots = take_snapshots(model, seas)
    if not case.sites:
        return _of_site(model.sites[""], case, seas[""], values, snapshots[""], custom)
    sites, of_fleet = {}, model.output_sizes.keys() - model.geometry_outputs
    own = {result: limit for result, limit in limits.items() if result not in of_fleet}
    for name, site in model.sites.items():
        plain = (
            override(case.by_site[name], {"optimize.limits": own}) if own else case.by_site[name]
        )
        sites[name] = _of_site(site, plain, seas[name], values, snapshots[name], custom)
    prefixes = tuple(site.prefix for site in model.sites.values())
    fields = _sorted_out(
        case, {n: v for n, v in values.items() if not n.startswith(prefixes)}, model
    )
    each = [result.constraints for result in sites.values()]
    worst = {name: min(other.get(name, math.inf) for other in each) for one in each for name in one}
    fields["constraints"] = worst | fields["constraints"]
    fields["constraints"] |= limit_margins(model, limits_of(limits))
    return Result(
        **fields,
        site={"name": ", ".join(result.site["name"] for result in sites.values())},
        widened_sea_states=[],
        warnings=site_by_site({name: result.warnings for name, result in sites.items()}),
        versions=_versions(),
        disciplines=custom.names,
        sites=sites,
    )
