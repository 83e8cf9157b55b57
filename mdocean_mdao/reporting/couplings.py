"""What an XDSM diagram calls the variables between two blocks, and which of them it names first."""

# The main coupling variables, the most telling first. Several may share one label.
_MAIN = {
    "lcoe": "cost of energy",
    "float_diameter": "float diameter",
    "spar_diameter": "spar diameter",
    "float_draft": "float draft",
    "mass_matrix": "mass matrix",
    "stiffness_matrix": "stiffness matrix",
    "limit_bounds": "motion limits",
    "pto_kinematics": "PTO kinematics",
    "structural_mass": "steel mass",
    "float_outer_diameter": "float diameter",
    "plate_diameter": "plate diameter",
    "spar_draft": "spar draft",
    "float_bottom_draft": "float draft",
    "added_mass_matrix": "added mass",
    "radiation_damping_matrix": "radiation damping",
    "excitation_vector": "excitation",
    "average_power": "average power",
    "mooring_price": "mooring price",
    "peak_force": "peak load",
    "storm_load": "storm loads",
    "storm_moments": "storm moments",
    "storm_travels": "storm motions",
    "generator_force": "generator force",
    "control_damping": "PTO damping",
    "control_stiffness": "PTO stiffness",
    "commanded_damping": "commanded damping",
    "commanded_stiffness": "commanded stiffness",
    "element_damping": "linearised drag",
    "sea_element_damping": "linearised drag",
    "dof_velocity": "velocities",
    "element_slip": "relative flow",
    "port_power": "mechanical power",
    "command_deviation": "force's standard deviation",
    "speed_deviation": "speed's standard deviation",
    "state_power": "power in each sea state",
    "load_deviation": "load's standard deviation",
    "load_rate": "zero-upcrossing frequency",
    "moment_deviation": "moment's standard deviation",
    "travel_deviation": "motion's standard deviation",
    "operational_force": "operating load",
    "storm_force": "storm load",
    "state_motion": "motion over its limit",
    "sea_motion_need": "motion over its limit",
    "max_force": "force rating",
    "max_power": "power rating",
    "stroke": "stroke",
    "depth": "depth",
}
_RANK = {name: rank for rank, name in enumerate(_MAIN)}


def coupling_labels(names: list[str]) -> list[str]:
    """A label for each variable, with the main ones first. The others keep their order and names.

    Args:
        names: The variables that pass from one block to another. A site's are `site:name`.
    """
    ranked = sorted(names, key=lambda name: _RANK.get(name.rpartition(":")[2], len(_RANK)))
    labels = [_MAIN.get(name.rpartition(":")[2], name.replace("_", " ")) for name in ranked]
    return list(dict.fromkeys(labels))
