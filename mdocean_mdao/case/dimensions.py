"""The device's dimensions, in metres, and the test of whether such a device can exist.

Plain arithmetic only: a case is checked before any numerical library is loaded.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from .profile import flat_radius, wall_draft

CUTS = (0.0, 0.25, 0.5, 0.75, 0.995)  # of the way from the float's bottom to the keel


class Outline(NamedTuple):
    """The design variables and proportions that set the outside shape."""

    spar_diameter: Any
    float_diameter: Any
    float_draft: Any
    spar_height: Any
    plate_diameter_ratio: Any
    spar_draft_ratio: Any
    plate_height_ratio: Any
    float_height_ratio: Any
    float_rim_draft_ratio: Any
    float_inner_diameter_ratio: Any
    float_flat_fraction: Any
    float_profile: Any = None  # see `profile.unit_profile`; it replaces the two ratios of the cone


class Dimensions(NamedTuple):
    """What follows from the outline."""

    plate_diameter: Any
    spar_draft: Any
    plate_height: Any
    float_height: Any
    float_rim_draft: Any
    float_inner_diameter: Any
    float_flat_diameter: Any
    travel_up: Any
    travel_down: Any


def dimensions(outline: Outline) -> Dimensions:
    """Apply the proportions."""
    o = outline
    spar_draft = o.spar_draft_ratio * o.spar_diameter
    plate_height = o.plate_height_ratio * o.spar_diameter
    float_height = o.float_height_ratio * o.float_draft
    inner = o.float_inner_diameter_ratio * o.spar_diameter
    if o.float_profile is None:
        rim, flat = (
            o.float_rim_draft_ratio,
            inner + o.float_flat_fraction * (o.float_diameter - inner),
        )
    else:
        rim = wall_draft(o.float_profile)
        flat = o.float_diameter * flat_radius(o.float_profile)
    return Dimensions(
        plate_diameter=o.plate_diameter_ratio * o.spar_diameter,
        spar_draft=spar_draft,
        plate_height=plate_height,
        float_height=float_height,
        float_rim_draft=rim * o.float_draft,
        float_inner_diameter=inner,
        float_flat_diameter=flat,
        travel_up=o.spar_height - spar_draft - (float_height - o.float_draft),
        travel_down=spar_draft - o.float_draft - plate_height,
    )


def bottom_corners(o: Outline) -> list[tuple[Any, Any]]:
    """The radius and the draft at each corner of the float's bottom, from the axis to the rim."""
    if o.float_profile is not None:
        return [(r * o.float_diameter / 2, draft * o.float_draft) for r, draft in o.float_profile]
    d = dimensions(o)
    corners = (0 * d.float_flat_diameter, o.float_draft), (d.float_flat_diameter / 2, o.float_draft)
    return [*corners, (o.float_diameter / 2, d.float_rim_draft)]


def dimensions_of(values: Mapping[str, Any]) -> Dimensions:
    """The dimensions, from model inputs by name."""
    return dimensions(Outline(*(values[name] for name in Outline._fields)))


def impossibility(values: Mapping[str, Any], allow_short_spar: bool = False) -> str | None:
    """Why no device can have these model inputs, or None if one can."""
    v, d = values, dimensions_of(values)
    top, stem = v["spar_height"] - d.travel_up, v["stem_draft"]
    if v["float_diameter"] <= d.float_inner_diameter:
        reason = (
            f"the float ({v['float_diameter']:g} m) is no wider than its "
            f"hole ({d.float_inner_diameter:g} m). "
            "Raise design.float_diameter or lower design.spar_diameter"
        )
    elif d.spar_draft >= v["depth"]:
        reason = (
            f"the spar's draft ({d.spar_draft:g} m) reaches the sea bed ({v['depth']:g} m). "
            "Raise site.depth, or lower "
            + (
                "design.spar_draft"
                if stem
                else "design.spar_diameter or proportions.spar_draft_ratio"
            )
        )
    elif stem and d.travel_down <= 0:
        reason = (
            f"the stem ({stem:g} m) is no deeper than the float ({v['float_draft']:g} m). "
            "Raise design.spar_draft"
        )
    elif stem and v["stroke"] <= v["tide"] / 2:
        reason = (
            f"the tide ({v['tide']:g} m) takes the whole stroke ({v['stroke']:g} m each way). "
            "Raise design.stroke"
        )
    elif d.travel_down <= 0:
        reason = (
            f"the float's draft ({v['float_draft']:g} m) reaches the damping plate "
            f"({d.spar_draft - d.plate_height:g} m). "
            "Lower design.float_draft or raise design.spar_diameter"
        )
    elif d.travel_up <= 0 and not (allow_short_spar or stem):
        reason = (
            f"the spar ({v['spar_height']:g} m) ends below the top of "
            f"the float ({top:g} m above the keel). "
            "Raise design.spar_height or lower design.spar_diameter"
        )
    elif math.pi / 4 * v["spar_diameter"] ** 2 * v["spar_height"] <= v["pto_volume"]:
        reason = (
            f"the PTO ({v['pto_volume']:g} m³) does not fit in the spar. "
            "Lower structure.pto_volume, or raise design.spar_diameter or design.spar_height"
        )
    elif v["chain_length"] and v["fairlead_depth"] > d.spar_draft:
        reason = (
            f"the fairleads ({v['fairlead_depth']:g} m deep) are under the keel "
            f"({d.spar_draft:g} m). Lower mooring.fairlead_depth, or deepen the spar"
        )
    elif v["chain_diameter"] and not v["chain_corrosion"] < v["chain_diameter"] < 0.3:
        reason = (
            f"design.chain_diameter ({v['chain_diameter']:g} m) must lie between mooring.corrosion "
            "and 0.3 m. Give it in metres"
        )
    else:
        for thickness, diameter, key in (
            ("spar_wall_thickness", "spar_diameter", "design"),
            ("spar_keel_thickness", "spar_diameter", "design"),
            ("ring_height", "spar_diameter", "design"),
            ("pto_tube_thickness", "pto_tube_diameter", "structure"),
            ("brace_thickness", "brace_diameter", "structure"),
        ):
            if v[diameter] and 2 * (v[thickness] or 0) >= v[diameter]:
                return (
                    f"Impossible geometry: {key}.{thickness} ({v[thickness]:g} m) fills "
                    f"{key}.{diameter} ({v[diameter]:g} m). Give it in metres."
                )
        return None
    return f"Impossible geometry: {reason}."


def cuts(float_draft: Any, spar_draft: Any, plate_height: Any, higher: Any = max) -> list:
    """The heights at which the column's bending moment is found. None is inside the plate."""
    heights = [share * (float_draft - spar_draft) - float_draft for share in CUTS]
    return [higher(height, plate_height - spar_draft) for height in heights]
