"""The measured heave decay of a sphere (Kramer et al. 2021, Energies 14, 269; CC BY 4.0)."""

import numpy as np
from scipy.signal import argrelextrema

from ...case import load_case
from ...hydrodynamics import queries
from ...storms.cummins import retardation
from ..timedomain.integrator import Equations, integrate
from .rows import Rows, row

SOURCE = "Kramer et al. (2021), measured"
DIAMETER, MASS, DEPTH, DENSITY, GRAVITY, PERIOD = 0.3, 7.056, 0.9, 998.2, 9.82, 0.7561
# The turning points after a drop of 30 mm: times over the period, and heights over the drop.
TIMES = 0.5105, 1.0157, 1.5210, 2.0183, 2.5208, 3.0234
HEIGHTS = -0.8535, 0.6295, -0.4549, 0.3327, -0.2443, 0.1771
_SCALE = 60.0  # by Froude's law, which is exact here, to a size that the radiation's memory suits
_STEP = 0.005  # s at that size


def decay() -> tuple[np.ndarray, np.ndarray]:
    """The turning points by linear theory with the radiation's memory, and with no drag."""
    radius, angles = _SCALE * DIAMETER / 2, np.linspace(0, np.pi / 2, 65)
    outline = radius * np.column_stack([np.sin(angles), np.cos(angles)]).round(12)
    keys = {"device": "buoy", "hull.profile": outline, "hydro.frequency_step": 0.05}
    keys |= {"site.depth": _SCALE * DEPTH, "site.water_density": DENSITY, "site.gravity": GRAVITY}
    # A stem of a hundredth of the diameter, which hardly shows below the bottom.
    stem = {"spar_diameter": radius / 50, "spar_draft": 1.001 * radius, "ring_height": 0.01}
    keys |= {f"design.{name}": size for name, size in stem.items()} | {"hydro.modes": 160}
    found = queries.solve(load_case(None, keys), omega := np.linspace(0.1, 4, 200))
    added, kernel = retardation(omega, found.added_mass, found.radiation_damping, _STEP)
    mass, stiffness = _SCALE**3 * MASS + added[0], DENSITY * GRAVITY * np.pi * radius**2
    steps = round(3.3 * PERIOD * _SCALE**0.5 / _STEP)
    equations = Equations(
        mass=np.array([[mass]]),
        damping=np.array([[kernel[0, 0]]]),
        stiffness=np.array([[stiffness]]),
        memory=kernel[1:, 0].reshape(1, 1, -1).copy(),
        # A drop from a unit height is a step of force from rest.
        forcing=np.full((steps, 1), -stiffness),
        # There is no drag, no force in the PTO and no end stop.
        elements=np.zeros((1, 1)),
        water=np.zeros((steps, 1, 1)),
        drag=np.zeros((1, 1)),
        pto=np.ones(1),
        controller=np.array([0.0, 0.0, 1.0]),
        friction=np.zeros(steps),
        stops=np.array([np.inf, 0.0]),
    )
    record = np.empty((steps, 6))
    integrate(equations, _STEP, 1, record)
    heave = 1 + record[:, 0]
    turns = argrelextrema(abs(heave), np.greater)[0][: len(TIMES)]
    return (turns + 0.5) * _STEP / (PERIOD * _SCALE**0.5), heave[turns]


def rows() -> Rows:
    """Each turning point's time and height. Nothing is fitted."""
    for number, (time, height) in enumerate(zip(*decay(), strict=True)):
        label = f"sphere's decay, turning point {number + 1}"
        yield row(f"{label}: time over the period", time, TIMES[number], 0.01, SOURCE)
        yield row(
            f"{label}: height over the drop", height, HEIGHTS[number], 0.03, SOURCE, absolute=True
        )
