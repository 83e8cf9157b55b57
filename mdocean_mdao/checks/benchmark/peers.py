"""The peers, through their public interfaces. Each import is optional."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np

from ...hydrodynamics.layouts import Hull


def openflash(
    radii: np.ndarray, drafts: np.ndarray, depth: float, k: np.ndarray, modes: int
) -> np.ndarray:
    """Added mass and damping of the outer of two cylinders, at each wavenumber, for g = 9.81."""
    import openflash as flash

    geometry = flash.BasicRegionGeometry.from_vectors(
        radii, drafts, depth, [modes] * 3, body_map=[0, 1], heaving_map=[False, True]
    )
    problem = flash.MEEMProblem(geometry)
    problem.set_frequencies(np.sqrt(9.81 * k * np.tanh(k * depth)))
    engine, found = flash.MEEMEngine([problem]), []
    for wavenumber in k:
        solution = engine.solve_linear_system_multi(problem, wavenumber)
        outer = engine.compute_hydrodynamic_coefficients(problem, solution, wavenumber, rho=1000.0)[
            1
        ]
        found.append((outer["real"], outer["imag"]))
    return np.array(found)


def capytaine_body(hull: Hull, sectors: int = 20, rings: int = 40, cut: float | None = None) -> Any:
    """The device as about `sectors` times `rings` panels, with its rotational symmetry.

    Its bodies heave. With the height of a `cut`, it surges, pitches and bends there instead.
    """
    import capytaine as cpt

    logging.getLogger("capytaine").setLevel(logging.ERROR)
    spar, outer, flat, draft, rim, plate, keel, thickness = map(float, hull[:-1])
    bottom = np.array([(0, -draft), (flat / 2, -draft), (outer / 2, -rim)])
    if hull.float_profile:
        bottom = np.array(hull.float_profile) * (outer / 2, -draft)
    corners = np.array(
        [
            (0, -keel),
            (plate / 2, -keel),
            (plate / 2, thickness - keel),
            (spar / 2, thickness - keel),
            (spar / 2, root := np.interp(spar / 2, *bottom.T)),
            *bottom[bottom[:, 0] >= spar / 2],
            (outer / 2, 0),
        ]
    )
    lengths = np.hypot(*np.diff(corners, axis=0).T)
    counts = np.maximum(np.round(rings * lengths / lengths.sum()), lengths > 0).astype(int)
    sides = [
        np.linspace(a, b, n, endpoint=False)
        for a, b, n in zip(corners, corners[1:], counts, strict=False)
    ]
    r, z = np.vstack([*sides, corners[-1]]).T
    turn = 2 * np.pi / sectors
    vertices = np.vstack([np.column_stack([r * np.cos(a), r * np.sin(a), z]) for a in (0, turn)])
    first = np.arange(r.size - 1)
    wedge = cpt.Mesh(
        vertices, np.column_stack([first, first + r.size, first + r.size + 1, first + 1])
    )
    if hasattr(cpt, "RotationSymmetricMesh"):  # from Capytaine 3
        mesh = cpt.RotationSymmetricMesh(wedge, n=sectors)
    else:
        mesh = cpt.AxialSymmetricMesh(wedge, nb_repetitions=sectors - 1)
    body = cpt.FloatingBody(mesh)
    x, _, z = body.mesh.faces_centers.T
    if cut is not None:
        body.dofs = {
            "Surge": np.outer(np.ones_like(x), [1.0, 0, 0]),
            "Pitch": np.column_stack([z, 0 * x, -x]),
            "Cut": np.column_stack([z - cut, 0 * x, -x]) * (z < cut)[:, None],
        }
        return body
    on_float = z > root - 1e-6
    body.dofs = {
        "float__Heave": np.outer(on_float, [0, 0, 1.0]),
        "spar__Heave": np.outer(~on_float, [0, 0, 1.0]),
    }
    return body


def capytaine(body: Any, omega: np.ndarray, depth: float, method: str = "indirect") -> Any:
    """Capytaine's dataset of radiation and diffraction."""
    import capytaine as cpt
    import xarray as xr

    settings = {"water_depth": depth, "rho": 1000.0, "g": 9.8, "wave_direction": [0.0]}
    problems = xr.Dataset(coords={"omega": omega, "radiating_dof": list(body.dofs), **settings})
    return cpt.BEMSolver(method=method).fill_dataset(
        problems, body, hydrostatics=False, progress_bar=False
    )


def wecopttool(
    omega: np.ndarray,
    impedance: np.ndarray,
    excitation: np.ndarray,
    stiffness: float,
    amplitude: float,
    max_force: float,
) -> Callable[[], float]:
    """A solve for the most power in W, in a wave at the first of the harmonics `omega`."""
    import wecopttool as wot
    import xarray as xr

    wot.set_loglevel("error")
    count, frequency = omega.size, omega / (2 * np.pi)
    pto = wot.pto.PTO(1, np.eye(1), names=["heave"])

    def room(wec: Any, x_wec: Any, x_opt: Any, wave: Any) -> Any:
        return 1 - (pto.force_on_wec(wec, x_wec, x_opt, wave, 4).flatten() / max_force) ** 2

    coordinates = {"omega": omega, "wave_direction": [0.0], "influenced_dof": ["heave"]}
    wec = wot.WEC.from_impedance(
        frequency,
        xr.DataArray(impedance[:, None, None], dims=("omega", "radiating_dof", "influenced_dof")),
        xr.DataArray(excitation[:, None, None], coordinates),
        np.array([[stiffness]]),
        f_add={"PTO": pto.force_on_wec},
        constraints=[{"type": "ineq", "fun": room}],
    )
    wave = wot.waves.regular_wave(frequency[0], count, frequency[0], amplitude, 0.0)

    def solve() -> float:
        (found,) = wec.solve(
            wave,
            pto.mechanical_average_power,
            2 * count,
            np.zeros(wec.nstate_wec),
            np.zeros(2 * count),
            scale_x_wec=1.0,
            scale_x_opt=1 / max_force,
            scale_obj=1e-5,
            optim_options={"maxiter": 500, "disp": False},
        )
        return -float(found.fun)

    return solve
