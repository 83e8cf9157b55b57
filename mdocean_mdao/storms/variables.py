"""What the storms compute, and their constraints. Loads are before the load factor."""

from .. import hydrodynamics  # noqa: F401
from ..core.variables import VARIABLES, Variable, declare, margin

declare(
    storm_moments=Variable("N*m", "Largest bending moment at each cut", "storm", (5,)),
    storm_rises=Variable("m", "Highest that the water stands over the float's waterline", "storm"),
    storm_entries=Variable("m/s", "Fastest that the water rises on the float", "storm"),
    storm_pitches=Variable("rad", "Largest pitch", "storm"),
    storm_dips=Variable("m", "Furthest that the plate's rim sinks", "storm"),
    storm_travels=Variable("m", "Amplitude at the fairlead (horizontal, vertical)", "storm", (2,)),
    storm_moment=Variable("N*m", "Largest bending moment in the column in a storm"),
    storm_rise=Variable("m", "Highest that the water stands over the float's waterline in a storm"),
    storm_pitch=Variable("rad", "Largest pitch in a storm"),
    sea_bending_mass=VARIABLES["bending_mass"]._replace(per="frequency"),
    sea_bending_damping=VARIABLES["bending_damping"]._replace(per="frequency"),
    sea_bending_excitation=VARIABLES["bending_excitation"]._replace(per="frequency"),
    moment_deviation=Variable("N*m", "Standard deviation of the moment at each cut", "state", (5,)),
    moment_rate=Variable("1/s", "Zero-upcrossing frequency of the moment", "state", (5,)),
    pitch_deviation=Variable("rad", "Standard deviation of the pitch", "state"),
    pitch_rate=Variable("1/s", "Zero-upcrossing frequency of the pitch", "state"),
    travel_deviation=Variable(
        "m", "Standard deviation at the fairlead (horizontal, vertical)", "state", (2,)
    ),
    travel_rate=Variable("1/s", "Zero-upcrossing frequency at the fairlead", "state", (2,)),
    brake_deviation=Variable("N", "Standard deviation of the heave load when parked", "state"),
    brake_rate=Variable("1/s", "Zero-upcrossing frequency of the parked load", "state"),
    strip_deviation=Variable(
        "m/s", "Standard deviation of the relative velocity on each strip", "state", (18,)
    ),
    sea_moment=Variable("N*m", "Root mean square over the year of the moment at the top cut"),
)

declare(
    pitch_margin=margin("The pitch in storms is within storm.max_pitch"),
    clearance_margin=margin("The keel clears the sea bed in storms"),
    storm_motion_margins=Variable(
        None, "Those two in each storm", "storm", (2,), minima=("pitch_margin", "clearance_margin")
    ),
)
