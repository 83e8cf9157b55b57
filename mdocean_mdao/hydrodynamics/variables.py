"""What the hydrodynamics computes."""

from ..core.variables import Variable, declare

declare(
    wavenumber=Variable("rad/m", "Wavenumber", "frequency"),
    added_mass=Variable("kg", "Added mass (ff, fs, ss)", "frequency", (3,)),
    radiation_damping=Variable("N*s/m", "Radiation damping (ff, fs, ss)", "frequency", (3,)),
    excitation=Variable("N/m", "Force per metre of wave amplitude (f, s)", "frequency", (2,), True),
)
