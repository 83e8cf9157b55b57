"""Each body's six degrees of freedom about its centre of gravity, in Capytaine's layout.

That has the time factor exp(-i omega t), and waves that run along +x with their crest at the
origin at t = 0. SI units.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from scipy.linalg import block_diag
from scipy.special import j0, j1

from .. import __version__
from ..case import Case
from ..case.built import built_values
from ..devices import Body
from ..hydrodynamics import device
from ..hydrodynamics.accuracy import modes_of
from ..hydrodynamics.layouts import Motions

DOFS = "Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw"
SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(len(DOFS))
OMEGA = 0.02 * np.arange(1, 261)  # rad/s, as in WEC-Sim's examples
_POINTS = 24  # of Gauss's rule on each side of an outline


def _wetted(body: Body) -> tuple[np.ndarray, ...]:
    """Gauss points r and z on the outline under water, and their weights dr and dz."""
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
    r, z = np.array(body.corners, float).T[..., None]
    wet = (z[:-1] + z[1:]) < 0
    dr, dz = np.diff(r, axis=0), np.diff(z, axis=0)
    along, weights = (nodes + 1) / 2, wet * weights / 2
    parts = r[:-1] + dr * along, np.minimum(z[:-1] + dz * along, 0), dr * weights, dz * weights
    return tuple(part.ravel() for part in parts)


def buoyancy_centre(body: Body) -> float:
    """Its height, by the divergence theorem."""
    r, z, dr, _ = _wetted(body)
    return float((r * z**2 / 2) @ dr / ((r * z) @ dr))


def stiffness(body: Body, weight_density: float) -> np.ndarray:
    """Hydrostatic and gravitational (Newman 1977, section 6.16), for a density times gravity."""
    r, _, dr, _ = _wetted(body)
    tilting = np.pi * r**3 @ dr + body.volume * (buoyancy_centre(body) - body.inertia()[1])
    return weight_density * np.diag([0, 0, body.waterplane, tilting, tilting, 0])


def _froude_krylov(body: Body, k: np.ndarray, depth: float, weight_density: float) -> np.ndarray:
    """The undisturbed wave's pressure over the wetted surface, as [frequency, dof]."""
    (r, z, dr, dz), k = _wetted(body), k[:, None]
    decay = (np.exp(k * z) + np.exp(-k * (z + 2 * depth))) / (1 + np.exp(-2 * k * depth))
    ring, found = 2 * np.pi * weight_density * r * decay, np.zeros((k.size, len(DOFS)), complex)
    found[:, HEAVE] = ring * j0(k * r) @ dr
    found[:, SURGE] = -1j * ring * j1(k * r) @ dz
    found[:, PITCH] = -1j * ring * j1(k * r) @ ((z - body.inertia()[1]) * dz + r * dr)
    return found


def coefficients(case: Case, centres: list[float], omega: np.ndarray) -> tuple[np.ndarray, ...]:
    """Wavenumbers, added mass, damping and excitation, about the bodies' heights of centre.

    Two bodies are the float and the spar, and one is both together. Sway and roll follow from
    surge and pitch by symmetry, and yaw moves no water.
    """
    wetted, water = device.wetted_and_water(built_values(case))
    resolution = device.Resolution(modes_of(case), case.hydro.steps, None)
    size = len(DOFS) * len(centres)
    (mass, damping), force = np.zeros((2, omega.size, size, size)), np.zeros((omega.size, size, 2))
    for order, dofs in ((0, [HEAVE]), (1, [SURGE, PITCH])):
        body, dof = np.array([(body, dof) for body in range(len(centres)) for dof in dofs]).T
        tilt, at = 1.0 * (dof == PITCH), len(DOFS) * body + dof
        sway = np.where(tilt, -np.take(centres, body), 1.0)
        rows = body == 0, body == len(centres) - 1, -tilt if order else 1 + tilt, sway, tilt
        motions = Motions(order, *(np.append(row, 0.0)[:, None] for row in rows))
        found = device.solve(wetted.hull(), water, omega, resolution, motions)
        force[:, at] = found.force[0]
        for whole, part in ((mass, found.mass[0]), (damping, found.damping[0])):
            whole[:, at[:, None], at] = part
            if order:
                signs, across = 1 - 2 * tilt, at + np.where(tilt, ROLL - PITCH, SWAY - SURGE)
                whole[:, across[:, None], across] = np.outer(signs, signs) * part
    return found.wavenumber[0].ravel(), mass, damping, force @ [1, -1j]


def dataset(case: Case, bodies: Mapping[str, Body]) -> xr.Dataset:
    """What Capytaine would write for these bodies."""
    site, each = case.site, list(bodies.values())
    weight_density, inertias = site.water_density * site.gravity, [b.inertia() for b in each]
    k, mass, damping, force = coefficients(case, [centre for _, centre, _ in inertias], OMEGA)
    incident = np.hstack([_froude_krylov(body, k, site.depth, weight_density) for body in each])
    names = [f"{name}__" * (len(bodies) > 1) + dof for name in bodies for dof in DOFS]
    radiation = "omega", "radiating_dof", "influenced_dof"
    static = "influenced_dof", "radiating_dof"

    def forces(values: np.ndarray) -> tuple:
        parts = np.stack([values.real, values.imag])[:, :, None]
        return ("complex", "omega", "wave_direction", "influenced_dof"), parts

    variables: dict[str, Any] = {
        "added_mass": (radiation, mass),
        "radiation_damping": (radiation, damping),
        "inertia_matrix": (static, np.diag([x for m, _, i in inertias for x in (m, m, m, *i)])),
        "hydrostatic_stiffness": (
            static,
            block_diag(*(stiffness(b, weight_density) for b in each)),
        ),
        "diffraction_force": forces(force - incident),
        "Froude_Krylov_force": forces(incident),
        "excitation_force": forces(force),
    }
    coordinates = {
        "omega": OMEGA,
        "freq": ("omega", OMEGA / (2 * np.pi)),
        "period": ("omega", 2 * np.pi / OMEGA),
        "wavenumber": ("omega", k),
        "wavelength": ("omega", 2 * np.pi / k),
        "radiating_dof": names,
        "influenced_dof": names,
        "complex": ["re", "im"],
        "wave_direction": [0.0],
        "body_name": "+".join(bodies),
        "g": site.gravity,
        "rho": site.water_density,
        "water_depth": site.depth,
        "forward_speed": 0.0,
    }
    about = {"source": f"mdocean {__version__}", "time_factor": "exp(-i omega t)", "format": 1}
    return xr.Dataset(variables, coordinates, about | {"method": "eigenfunction expansion"})
