"""What the dynamics computes, and its constraint."""

from ..core.variables import Variable, declare, margin

declare(
    state_hs=Variable("m", "Significant wave height", "state"),
    state_te=Variable("s", "Energy period", "state"),
    commanded_damping=Variable("N*s/m", "Damping that your controller asks for", "state"),
    commanded_stiffness=Variable("N/m", "Stiffness that your controller asks for", "state"),
    stiffness_limit=Variable("N/m", "Most negative stiffness that the controller may have"),
    element_damping=Variable("N*s/m", "Linearised drag", "wave", ("drag",), scale=1e6),
    element_excitation=Variable("N", "Drag on an element held still", "wave", ("drag",), True, 1e6),
    generator_force=Variable("N", "Fundamental of the generator's force", "wave", (), True, 1e6),
    motion_need=Variable(
        None, "Least factor on the motion limits that a controller can keep", "wave"
    ),
    dof_velocity=Variable(None, "Velocity, in m/s or rad/s", "wave", ("dof",), True),
    sea_element_damping=Variable(
        "N*s/m", "Drag linearised in a sea", "state", ("drag",), scale=1e6
    ),
    control_damping=Variable("N*s/m", "Controller's damping after clipping", "state", scale=1e6),
    control_stiffness=Variable("N/m", "Controller's stiffness after clipping", "state", scale=1e6),
    sea_motion_need=Variable(None, "Least factor on the motion limits in a sea", "state"),
    element_slip=Variable(
        "m/s", "Standard deviation of the flow past each drag element", "state", ("drag",)
    ),
    state_power=Variable("W", "Electrical power, calibrated and capped", "state"),
    state_parked_power=Variable("W", "Power that the cut-out forgoes", "state"),
    port_power=Variable("W", "Mean of the generator's force times the relative velocity", "state"),
    winding_loss=Variable("W", "Mean loss in the winding's resistance", "state"),
    command_deviation=Variable("N", "Standard deviation of the commanded force", "state"),
    speed_deviation=Variable("m/s", "Standard deviation of the relative velocity", "state"),
    speed_elasticity=Variable(
        None, "Relative fall of the speed for a relative rise of the damping", "state"
    ),
    command_phase=Variable("rad", "Arc cosine of the correlation of force and velocity", "state"),
    state_load=Variable("N", "Largest heave load in operation", "state"),
    state_motion=Variable(None, "Factor on the motion limits that is needed, from 0.5 up", "state"),
    load_deviation=Variable(
        "N", "Standard deviation of the loads on the PTO and the bodies", "state", ("load",)
    ),
    load_rate=Variable("1/s", "Zero-upcrossing frequency of each load", "state", ("load",)),
    load_ceiling=Variable(
        "N", "Amplitude past which clipping slows a load's growth", "state", ("load",)
    ),
    load_slope=Variable(None, "A load's growth past its ceiling, as a share", "state", ("load",)),
    storm_load=Variable("N", "Largest heave load with the brake on, uncalibrated", "storm"),
    storm_surge=Variable("N", "Surge force (f, s)", "storm", (2,)),
    average_power=Variable("W", "Electrical power, averaged over the year"),
    parked_energy=Variable("kW*h/yr", "Energy that one device loses by its cut-out"),
    power_variation=Variable(
        None, "Standard deviation of the power over sea states, over its mean"
    ),
    operational_force=Variable("N", "Largest heave load in operation"),
    storm_force=Variable("N", "Largest heave load in a storm, calibrated"),
    peak_force=Variable("N", "The larger of the storm and operational loads"),
    float_surge_force=Variable("N", "Largest surge force on the float in a storm"),
    spar_surge_force=Variable("N", "Largest surge force on the spar in a storm"),
    motion_scale=Variable(None, "Largest factor by which the motion limits had to widen"),
)

# The same values for a hull of revolution, as those of its float (f) and of its spar (s).
declare(
    motion_limits=Variable(
        "m", "Limits on stroke, float and spar travel, float and spar slamming", shape=(5,)
    ),
    drag_damping=Variable("N*s/m", "Linearised drag (f, s)", "wave", (2,), scale=1e6),
    drag_excitation=Variable("N", "Drag's force on a body held still", "wave", (2,), True, 1e6),
    velocity=Variable("m/s", "Heave velocity (f, s)", "wave", (2,), True),
    sea_drag_damping=Variable(
        "N*s/m", "Drag (f, s), linearised in a sea", "state", (2,), scale=1e6
    ),
    slip_speed=Variable("m/s", "Standard deviation of the relative velocity (f, s)", "state", (2,)),
)

declare(
    motion_margin=margin("A controller can keep the motion limits in every sea state"),
    state_motion_margins=Variable(
        None, "The motion margin of each sea state", "state", minima=("motion_margin",)
    ),
    power_margin=margin("The average power reaches optimize.min_power"),
)
