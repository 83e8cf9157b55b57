"""The model's parts beside the peers."""

import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from importlib.util import find_spec

import numpy as np

from ...analysis.evaluation import solved
from ...analysis.states import sea_states
from ...case import load_case, override
from ...case.built import built_values
from ...core.plan import Plan
from ...hydrodynamics import queries
from ...hydrodynamics.component import solver
from ...hydrodynamics.device import wetted_and_water
from ...hydrodynamics.meem import Water
from ...hydrodynamics.modes import wavenumber
from ...hydrodynamics.paper import solve_cylinders
from . import peers
from .rows import RNG, Rows, new_hull, row, timed


def _against(
    work: str, ours: float, peer: str, factor: int, run: Callable[[], tuple[float, str]]
) -> dict:
    if not find_spec(peer.lower()):
        return row(
            work, ours, f"{factor}× faster", None, peer, note="install the [benchmark] extra"
        )
    with warnings.catch_warnings(action="ignore"), redirect_stdout(sys.stderr):
        theirs, note = run()
    return row(work, ours, f"{factor}× faster", theirs >= factor * ours, peer, theirs, note)


def _cylinders() -> Rows:
    omega = 2 * np.pi / np.linspace(4.5, 18.5, 15)
    water = Water(*np.array([85, 1000, 9.81]))
    drafts = np.array([35, 3.2])
    k = np.asarray(wavenumber(omega, water.depth, water.gravity))

    def radii() -> np.ndarray:
        return np.array([3, 10]) * RNG.uniform(1, 1.05, 2)

    def peer() -> tuple[float, str]:
        ours = solve_cylinders(same := radii(), drafts, water, omega, 30, False).coefficients
        theirs = peers.openflash(same, drafts, 85.0, k, 30)
        gap = np.abs(
            np.column_stack([ours.added_mass[:, 0], ours.radiation_damping[:, 0]]) / theirs - 1
        ).max()
        return timed(
            lambda: peers.openflash(radii(), drafts, 85.0, k, 30), 10
        ), f"answers differ by {gap:.0e}"

    ours = timed(lambda: solve_cylinders(radii(), drafts, water, omega, 30, False), 100)
    yield _against("Two cylinders, 15 frequencies, 30 modes", ours, "OpenFLASH", 10, peer)


def _device() -> Rows:
    case = load_case()
    plan = Plan(case)
    component = solver(plan)

    def heave() -> None:
        hull = {key.removeprefix("design."): value for key, value in new_hull().items()}
        component.value(component.binding.pack(built_values(case, changes=hull)))

    def peer(cut: float | None) -> tuple[float, str]:
        body = peers.capytaine_body(wetted_and_water(built_values(plan.case))[0].hull(), cut=cut)
        seconds = timed(lambda: peers.capytaine(body, RNG.uniform(0.6, 1, 2), 85.0), 3) / 2
        return seconds, f"{body.mesh.nb_faces} panels, with symmetry"

    for work, solve, cut in (
        ("Heave", heave, None),
        (
            "Surge and pitch",
            lambda: queries.locked(override(case, new_hull()), plan.site.omega),
            -19.0,
        ),
    ):
        ours = timed(solve, 100) / plan.site.omega.size
        yield _against(f"{work}, each frequency", ours, "Capytaine", 2000, partial(peer, cut))


def _control() -> Rows:
    rating = 3e5
    changes = {"control.fixed_spar": True, "design.max_force": rating}
    case = load_case(None, changes | {"drag.float_coefficient": 0.0, "drag.plate_coefficient": 0.0})
    table, problem = sea_states(case), solved(case)
    state = int(np.flatnonzero((table["hs"] == 2.25) & (table["te"] == 8.5))[0])
    controller = problem.model.dynamics.loop.controller
    x = controller.binding.pack(problem)
    mass = problem["float_displacement"][0]
    stiffness = problem["float_stiffness"][0]

    def peer() -> tuple[float, str]:
        omega = 2 * np.pi / 8.5 * np.arange(1, 11)
        found = queries.solve(case, omega)
        impedance = found.radiation_damping[:, 0] + 1j * (
            omega * (mass + found.added_mass[:, 0]) - stiffness / omega
        )
        solve = peers.wecopttool(
            omega,
            np.asarray(impedance),
            np.asarray(found.excitation[:, 0]),
            stiffness,
            2.25 / 8**0.5,
            rating,
        )
        powers = (
            f"{table['mechanical_power'][state] / 1e3:.1f} kW here, "
            f"{solve() / 1e3:.1f} kW there with 10 harmonics"
        )
        return timed(solve, 3), powers

    ours = timed(lambda: controller.solve(x), 100) / table["hs"].size
    yield _against("Force-limited control, each sea state", ours, "WecOptTool", 1000, peer)


PARTS = _cylinders, _device, _control
