"""What the buoy's constraints act on."""

from ...analysis.constraints import DeviceConstraints

CONSTRAINTS = DeviceConstraints(
    by_part={
        "Float": ("float_skin", "float_stiffener", "float_thickness", "float_fatigue", "joint"),
        "Column": ("wall", "ring", "stem", "spar_fatigue"),
        "Moorings": ("tether_strength", "tether_fatigue"),
    },
    of_the_hull=("pretension", "housing", "stem_length"),
    shape=("spar_diameter", "spar_height", "spar_draft_ratio", "travel_down"),
)
