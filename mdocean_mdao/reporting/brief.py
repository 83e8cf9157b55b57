"""What a reader who is no engineer asks of a design: does it hold, and what limits it."""

from ..analysis.cost_warnings import far_from_rm3
from ..analysis.figures import quantity
from ..analysis.result import BINDING, Result
from ..analysis.utilisation import Check, checks
from ..case.limits import Limit, limits_of
from ..case.schema import Key
from ..case.sites import site_by_site
from ..core.variables import VARIABLES
from ..economics.variables import LCOE_PARTS

CAVEAT = (
    "This is early design, not certification. The figures come from simplified models and from "
    "reference costs; no tank test or supplier's quote stands behind them."
)
_MOST = 3  # items in a list
_COSTS = LCOE_PARTS | {"lcoe_pto": "Power take-off"}


def plain(key: Key) -> str:
    """What a key is, without its finer points."""
    return str(key.field.description).split("; ")[0].split(", which")[0]


def _lower(words: str) -> str:
    return words if words[1].isupper() else words[0].lower() + words[1:]


def _listed(items: list[str]) -> list[str]:
    return items[:_MOST] + [f"And {len(items) - _MOST} more, below."] * (len(items) > _MOST)


def _used(check: Check) -> str:
    share = "" if check.utilisation is None else f": {check.utilisation:.0%} of the limit"
    return f"{check.requirement}{share}{f', at {check.site}' * bool(check.site)}."


def _limit(limit: Limit, result: Result) -> str:
    known = VARIABLES.get(limit.result)
    bound = quantity(limit.bound, known.units if known else result.units.get(limit.result))
    return f"Your limit of {bound} on {limit.result.replace('_', ' ')}"


def cost_shares(result: Result) -> dict[str, float]:
    """Each part of the cost of energy, over the whole."""
    figures = result.results
    if not figures.get("lcoe"):
        return {}
    parts = {words: figures[name] for name, words in _COSTS.items() if figures.get(name)}
    return {words: part / figures["lcoe"] for words, part in parts.items()}


def holds(result: Result) -> tuple[str, str, list[str]]:
    """Whether the design holds, why, and the checks that it fails.

    The answer is "As far as checked", "No" or "Not shown". It is never a plain yes, because no
    model here checks every part; see `not_checked`.
    """
    count, sites = len(result.constraints), result.by_site.values()
    if failed := [check for check in checks(result) if not check.met]:
        why = f"It fails {len(failed)} of its {count} checks. These must hold, and do not:"
        return "No", why, _listed(list(map(_used, failed)))
    if not all(site.storms and site.case.structure.model == "rules" for site in sites):
        why = (
            f"It passes its {count} checks, but this model leaves out much of what a storm does "
            "to the steel. The full model checks that."
        )
        return "Not shown", why, []
    highest = max(storm["hs"] for site in sites for storm in site.storms)
    why = (
        f"By calculation, it passes all {count} checks, with their safety factors, in storms of "
        f"up to {quantity(highest, 'm')} significant wave height."
    )
    return "As far as checked", why, []


def not_checked(result: Result) -> str:
    """The parts of a framed device that no check covers, as a list in words; otherwise ""."""
    sites = result.by_site.values()
    if any(site.case.structure.model != "rules" for site in sites):
        return ""  # the answer of `holds` already says that little is checked
    return result.case.device_keys.not_checked


def cost_warnings(result: Result) -> list[str]:
    """The warnings without which the cost of energy on the first screen would mislead."""
    return site_by_site(
        {name: far_from_rm3(site.case, site.results) for name, site in result.by_site.items()}
    )


def limits(result: Result) -> list[str]:
    """What keeps the design from being better; or else the checks with the least room."""
    met = [check for check in checks(result) if check.met]
    if not (binding := [check for check in met if check.margin < BINDING]):
        return [_used(check) for check in met if check.utilisation is not None][:_MOST]
    given = {limit.margin: limit for limit in limits_of(result.case.optimize.limits)}
    yours = [_limit(given[check.name], result) for check in binding if check.name in given]
    own = [c.requirement for c in binding if not c.part and c.name not in given]
    keys = result.case.variables()
    bounds = [
        f"{plain(keys[name])} is at its {side} of {quantity(value, keys[name].extra['units'])}"
        for name, value in result.design.items()
        if result.optimization and (side := result.on_bound(name))
    ]
    parts = ", ".join(dict.fromkeys(_lower(c.part) for c in binding if c.part))
    sized = [f"Sized to their limits: {parts}"] * bool(parts)
    lines = [
        f"{line}."
        for line in (*sized, *yours, *(f"Only just met: {_lower(w)}" for w in own), *bounds)
    ]
    return lines[:1] + _listed(lines[1:])
