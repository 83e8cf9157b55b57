"""What the hydrodynamics computes."""

from ..core.variables import Variable, declare

declare(
    wavenumber=Variable("rad/m", "Wavenumber", "frequency"),
    added_mass=Variable("kg", "Added mass (ff, fs, ss)", "frequency", (3,)),
    radiation_damping=Variable("N*s/m", "Radiation damping (ff, fs, ss)", "frequency", (3,)),
    excitation=Variable("N/m", "Force per metre of wave amplitude (f, s)", "frequency", (2,), True),
    bending_mass=Variable(
        None,
        "Added mass in SI units: (surge, pitch, each cut) from (surge, pitch)",
        "storm",
        (7, 2),
    ),
    bending_damping=Variable(None, "Radiation damping, likewise", "storm", (7, 2)),
    bending_excitation=Variable(
        None, "Their forces per metre of wave amplitude", "storm", (7,), True
    ),
)
