"""What each type of device makes of the keys. Its disciplines are in `devices/`."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple


class DeviceKeys(NamedTuple):
    """A type of device, as a case sees it."""

    foreign: tuple[str, ...]  # the keys of other devices, and whole sections as "name."
    defaults: Mapping[str, Any] = {}  # by key
    bounds: Mapping[str, tuple[float, float]] = {}  # by design variable
    constants: Mapping[str, float] = {}  # the model inputs of some foreign keys; others are None
    derived: Callable[[Mapping[str, Any]], dict[str, Any]] = lambda inputs: {}
    needs: Mapping[str, Any] = {}  # the only values that some keys may have
    welded: bool = False  # float and column are one body
    restart_high: tuple[str, ...] = ()  # an optimiser also starts from these upper bounds
    not_checked: str = ""  # what no check of the full model covers, for a report's first screen


def _keys(**sections: str) -> tuple[str, ...]:
    return tuple(f"{name}.{key}" for name, keys in sections.items() for key in keys.split())


def stem_proportions(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """A buoy's stem runs from its keel to the float's deck."""
    freeboard = (inputs["float_height_ratio"] - 1) * inputs["float_draft"]
    draft = inputs["stem_draft"]
    return {"spar_draft_ratio": draft / inputs["spar_diameter"], "spar_height": draft + freeboard}


TWO_BODY = DeviceKeys(
    (
        *_keys(design="spar_draft tether_pretension stop_stiffness tether_diameter", site="tide"),
        "tether.",
    ),
    not_checked="the end stops, whose blows can far exceed the design load; the bearings and the "
    "brake; flooding; and towing.",
)
BUOY = DeviceKeys(
    foreign=_keys(
        design="spar_height damping_plate_thickness plate_stiffener_height plate_stiffener_spacing "
        "girder_height pto_tube_diameter chain_diameter rope_diameter chain_length rope_length "
        "pretension",
        proportions="plate_diameter_ratio spar_draft_ratio plate_height_ratio "
        "float_inner_diameter_ratio",
        structure="pto_volume pto_tube_diameter",
        pto="bearing_friction end_stop_stiffness",
        mooring="fairlead_depth headings broken_leg",
        hydro="coupling spar_dof",
    ),
    defaults={
        "design.spar_diameter": 2.5,
        "design.float_diameter": 14.0,
        "design.float_draft": 4.0,
        "design.spar_draft": 16.0,
        "design.stroke": 5.0,
        "design.max_force": 1.5e6,
        "design.tether_pretension": 1.5e6,
        "design.stop_stiffness": 3e6,
        "design.tether_diameter": 0.2,
        "design.float_plate_thickness": 0.019,
        "design.float_stiffener_height": 0.48,
        "design.spar_wall_thickness": 0.045,
        "design.spar_keel_thickness": 0.025,
        "design.ring_height": 0.15,
        "control.fixed_spar": True,
        "storm.max_pitch": 0.7854,
        "storm.min_clearance": 2.0,
        "hydro.steps": 10,
        "storm.steps": 120,
        "storm.rise_factor": 1.36,
        "storm.entry_factor": 1.89,
        "storm.surge_factor": 1.07,
        **{f"storm.moment_factor_{cut}": 1.09 for cut in range(1, 6)},
        "storm.heave_load_factor": 1.05,
        "mooring.safety_factor": 2.5,
        "mooring.anchor_safety_factor": 2.0,
        "mooring.fatigue_factor": 10.0,
        "mooring.fittings_cost": 54e3,  # a third of three legs'
    },
    bounds={
        "spar_diameter": (1.5, 6),
        "float_diameter": (8, 40),
        "float_draft": (1, 12),
        "stroke": (1.5, 12),
    },
    constants={
        "plate_diameter_ratio": 1.0,
        "plate_height_ratio": 0.0,
        "float_inner_diameter_ratio": 1.0,
        "pto_volume": 0.0,
        "bearing_friction": 0.0,
        "fairlead_depth": 0.0,
    },
    derived=stem_proportions,
    welded=True,
    # Riding a storm out within the stroke, and running into soft stops, are separate optima.
    restart_high=("stroke", "stop_stiffness"),
    not_checked="the anchor's soil and placing; the tether's joint and seal; a broken tether; "
    "flooding; and towing.",
    needs={
        "model": "full",
        "structure.model": "rules",
        "mooring.model": "sized",
        "control.fixed_spar": True,
    },
)
DEVICES = {"two-body": TWO_BODY, "buoy": BUOY}
