"""The unit, shape and meaning of every variable that a discipline computes."""

from typing import NamedTuple

from .case import INPUTS


class Variable(NamedTuple):
    """An array of `shape`, repeated `per` frequency, sea state, storm or regular wave.

    A complex value has a last axis of (real, imaginary). `scale` is a typical size.
    """

    units: str | None
    description: str
    per: str | None = None
    shape: tuple[int, ...] = ()
    complex: bool = False
    scale: float = 1.0

    @property
    def stored_shape(self) -> tuple[int, ...]:
        """The shape of one entry as OpenMDAO holds it."""
        return self.shape + (2,) * self.complex


_V = Variable
VARIABLES = {
    **{name: _V(key.extra["units"], str(key.field.description)) for name, key in INPUTS.items()},
    # Geometry
    "plate_diameter": _V("m", "Diameter of the damping plate"),
    "spar_draft": _V("m", "Draft of the spar"),
    "plate_height": _V("m", "Outside height of the damping plate"),
    "float_height": _V("m", "Height of the float"),
    "float_rim_draft": _V("m", "Draft at the float's rim"),
    "float_inner_diameter": _V("m", "Diameter of the float's hole"),
    "float_flat_diameter": _V("m", "Diameter of the flat part of the float's bottom"),
    "travel_up": _V("m", "Room for the float to rise on the spar"),
    "travel_down": _V("m", "Room for the float to fall to the plate"),
    "float_displacement": _V("kg", "Mass of the float with its ballast"),
    "spar_displacement": _V("kg", "Mass of the spar with its ballast"),
    "float_stiffness": _V("N/m", "Hydrostatic stiffness of the float"),
    "spar_stiffness": _V("N/m", "Hydrostatic stiffness of the spar"),
    "float_mass": _V("kg", "Steel in the float"),
    "column_mass": _V("kg", "Steel in the column"),
    "plate_mass": _V("kg", "Steel in the damping plate"),
    "structural_mass": _V("kg", "Steel in the device"),
    "float_ballast_fraction": _V(None, "Float's ballast over the room for it"),
    "spar_ballast_fraction": _V(None, "Spar's ballast over the room for it"),
    "metacentric_height": _V("m", "Metacentric height"),
    # Hydrodynamics
    "wavenumber": _V("rad/m", "Wavenumber", "frequency"),
    "added_mass": _V("kg", "Added mass (ff, fs, ss)", "frequency", (3,)),
    "radiation_damping": _V("N*s/m", "Radiation damping (ff, fs, ss)", "frequency", (3,)),
    "excitation": _V("N/m", "Force per metre of wave amplitude (f, s)", "frequency", (2,), True),
    # Dynamics
    "motion_limits": _V(
        "m", "Limits on stroke, float and spar travel, float and spar slamming", shape=(5,)
    ),
    "stiffness_limit": _V("N/m", "Most negative stiffness that the controller may have"),
    "drag_damping": _V("N*s/m", "Linearised drag (f, s)", "wave", (2,), scale=1e6),
    "drag_excitation": _V("N", "Drag's force on a body held still", "wave", (2,), True, 1e6),
    "generator_force": _V("N", "Fundamental of the generator's force", "wave", (), True, 1e6),
    "motion_need": _V(None, "Least factor on the motion limits that a controller can keep", "wave"),
    "velocity": _V("m/s", "Heave velocity (f, s)", "wave", (2,), True),
    "sea_drag_damping": _V("N*s/m", "Drag (f, s), linearised in a sea", "state", (2,), scale=1e6),
    "control_damping": _V("N*s/m", "Controller's damping after clipping", "state", scale=1e6),
    "control_stiffness": _V("N/m", "Controller's stiffness after clipping", "state", scale=1e6),
    "sea_motion_need": _V(None, "Least factor on the motion limits in a sea", "state"),
    "slip_speed": _V("m/s", "Mean deviation of the flow past each body (f, s)", "state", (2,)),
    "state_power": _V("W", "Electrical power, calibrated and capped", "state"),
    "state_load": _V("N", "Largest heave load in operation", "state"),
    "state_motion": _V(None, "Factor on the motion limits that is needed, from 0.5 up", "state"),
    "load_deviation": _V("N", "Deviation of the PTO, float and spar loads", "state", (3,)),
    "load_rate": _V("1/s", "Rate of the cycles of those loads", "state", (3,)),
    "load_ceiling": _V("N", "Amplitude past which clipping slows their growth", "state", (3,)),
    "load_slope": _V(None, "Their growth past it, as a share", "state", (3,)),
    "storm_load": _V("N", "Largest heave load with the brake on, uncalibrated", "storm"),
    "storm_surge": _V("N", "Surge force (f, s)", "storm", (2,)),
    "average_power": _V("W", "Electrical power, averaged over the year"),
    "power_variation": _V(None, "Deviation of the power over sea states, over its mean"),
    "operational_force": _V("N", "Largest heave load in operation"),
    "storm_force": _V("N", "Largest heave load in a storm, calibrated"),
    "peak_force": _V("N", "The larger of the storm and operational loads"),
    "float_surge_force": _V("N", "Largest surge force on the float in a storm"),
    "spar_surge_force": _V("N", "Largest surge force on the spar in a storm"),
    "motion_scale": _V(None, "Largest factor by which the motion limits had to widen"),
    # Structures
    "fos_float": _V(None, "Safety factor of the float's bottom against yield"),
    "fos_spar": _V(None, "Safety factor of the column against yield and overall buckling"),
    "fos_spar_local": _V(None, "Safety factor of the column's wall against buckling"),
    "fos_plate": _V(None, "Safety factor of the damping plate against yield"),
    "fos_float_ultimate": _V(None, "Safety factor of the float's panels against collapse"),
    "fos_plate_ultimate": _V(None, "Safety factor of the plate's panels against collapse"),
    "slenderness_float": _V(None, "Slenderness of the float's panels"),
    "slenderness_plate": _V(None, "Slenderness of the plate's panels"),
    "unit_stress": _V("Pa/N", "Stress for a unit load (float, column, plate)", shape=(3,)),
    "fos_float_fatigue": _V(None, "Safety factor of the float's bottom against fatigue"),
    "fos_spar_fatigue": _V(None, "Safety factor of the column against fatigue"),
    "fos_plate_fatigue": _V(None, "Safety factor of the damping plate against fatigue"),
    "float_life": _V("yr", "Fatigue life of the float's bottom"),
    "spar_life": _V("yr", "Fatigue life of the column"),
    "plate_life": _V("yr", "Fatigue life of the damping plate"),
    # Economics
    "structure_cost": _V("USD", "Cost of one device's structure"),
    "pto_cost": _V("USD", "Cost of one device's PTO"),
    "fixed_cost": _V("USD", "Capital cost for each device that no design changes"),
    "design_cost": _V("USD", "Capital cost of one device that depends on the design"),
    "capex": _V("USD", "Capital cost of the farm"),
    "opex": _V("USD/yr", "Operating cost of the farm"),
    "annual_energy": _V("kW*h/yr", "Energy that the farm delivers"),
    "lcoe": _V("USD/(kW*h)", "Levelised cost of energy"),
    # Constraints: each margin is met at zero or above, and its description is the requirement.
    "float_ballast_min_margin": _V(None, "The float's steel is light enough to float"),
    "float_ballast_max_margin": _V(None, "The float has room for its ballast"),
    "spar_ballast_min_margin": _V(None, "The spar's steel is light enough to float"),
    "spar_ballast_max_margin": _V(None, "The spar has room for its ballast"),
    "upright_margin": _V(None, "The metacentric height is positive"),
    "float_width_margin": _V(None, "The float is wider than its hole"),
    "room_above_margin": _V(None, "The spar is tall enough for the stroke"),
    "room_below_margin": _V(None, "The float clears the plate over the stroke"),
    "plate_fit_margin": _V(None, "The plate's steel is no thicker than the plate"),
    "stiffener_fit_margin": _V(None, "The float's stiffeners fit in half its height"),
    "sea_bed_margin": _V(None, "The spar's draft is at most 90% of the depth"),
    "float_yield_margin": _V(None, "The float's bottom does not yield"),
    "spar_yield_margin": _V(None, "The column neither yields nor buckles"),
    "spar_wall_margin": _V(None, "The column's wall does not buckle"),
    "plate_yield_margin": _V(None, "The damping plate does not yield"),
    "float_ultimate_margin": _V(None, "The float's panels do not collapse"),
    "plate_ultimate_margin": _V(None, "The plate's panels do not collapse"),
    "float_slenderness_margin": _V(None, "The float's panels are not too slender"),
    "plate_slenderness_margin": _V(None, "The plate's panels are not too slender"),
    "float_fatigue_margin": _V(None, "The float's bottom withstands fatigue"),
    "spar_fatigue_margin": _V(None, "The column withstands fatigue"),
    "plate_fatigue_margin": _V(None, "The damping plate withstands fatigue"),
    "motion_margin": _V(None, "A controller can keep the motion limits in every sea state"),
    "state_motion_margins": _V(None, "The motion margin of each sea state", "state"),
    "storm_margins": _V(None, "The margins under the peak load, for each storm", "storm", (8,)),
}
CONSTRAINTS = tuple(name for name in VARIABLES if name.endswith("_margin"))
VARIABLES["power_margin"] = _V(None, "The average power reaches optimize.min_power")
