"""What the hydrodynamics computes."""

from ..core.variables import Variable, declare

declare(
    wavenumber=Variable("rad/m", "Wavenumber", "frequency", steady=True),
    added_mass_matrix=Variable(None, "Added mass, in SI", "frequency", ("dof", "dof")),
    radiation_damping_matrix=Variable(
        None, "Radiation damping, in SI", "frequency", ("dof", "dof")
    ),
    excitation_vector=Variable(
        None, "Force per metre of wave amplitude, in SI", "frequency", ("dof",), True
    ),
    added_mass=Variable(
        "kg", "Added mass of float (f) and spar (s), as (ff, fs, ss)", "frequency", (3,)
    ),
    radiation_damping=Variable("N*s/m", "Radiation damping (ff, fs, ss)", "frequency", (3,)),
    excitation=Variable("N/m", "Force per metre of wave amplitude (f, s)", "frequency", (2,), True),
    bending_mass=Variable(
        None,
        "Added mass in SI units: (surge, pitch, each cut) from (surge, pitch)",
        "storm",
        (7, 2),
    ),
    bending_damping=Variable(
        None, "Radiation damping, as bending_mass is laid out", "storm", (7, 2)
    ),
    bending_excitation=Variable(
        None, "Forces (surge, pitch, each cut) per metre of wave amplitude", "storm", (7,), True
    ),
)
