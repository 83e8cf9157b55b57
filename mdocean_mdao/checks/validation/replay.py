"""A storm worked again by other means: plain quadrature, and SciPy's integrator."""

from typing import Any, NamedTuple

import numpy as np
import openmdao.api as om
from scipy.integrate import solve_ivp
from scipy.interpolate import make_interp_spline

from ...analysis.evaluation import solved
from ...analysis.states import apply
from ...case import Case
from ...case.built import built_values, hull_form
from ...geometry.hydrostatics import mean_draft
from ...storms.body import FLOAT, HEAVE, MOMENTS, MOTIONS, PITCH, SURGE, linear
from ...storms.cummins import Simulator
from ...storms.equations import Storm


class Terms(NamedTuple):
    """One storm's wave, and the linear forces in it."""

    omega: Any
    k: Any
    amplitude: Any
    cuts: Any
    draft: Any
    inertia: Any
    damping: Any
    stiffness: Any
    excitation: Any

    def forces(self, wave: np.ndarray, x: np.ndarray, v: np.ndarray, a: np.ndarray) -> np.ndarray:
        """Each force less its inertia, as [force, instant]."""
        pushed = self.amplitude * np.outer(self.excitation, wave).real
        return pushed - self.inertia @ a - self.damping @ v - self.stiffness @ x


def _terms(storm: Storm) -> Terms:
    device, wave = storm.device, (storm.omega, storm.heave.wavenumber, storm.amplitude)
    system = linear(device, storm.heave, storm.bending)
    return Terms(*wave, device.cuts(), mean_draft(device.hull), *system)


def _storms(case: Case) -> list[tuple[Terms, Any]]:
    problem = solved(case)
    terms, past = apply(problem, _terms, "storm"), problem.model.storms.peaks.history(problem)
    return [
        tuple(type(each)(*(part[i] for part in each)) for each in (terms, past))
        for i in range(len(terms.omega))
    ]


def small_wave_error(case: Case) -> float:
    """The largest difference of a motion or load from the linear equations', over its peak."""
    errors = []
    for terms, past in _storms(case):

        def state_rate(phase: float, state: np.ndarray, t: Terms = terms) -> np.ndarray:
            wave = np.sin(min(phase / 8, np.pi / 2)) ** 2 * np.exp([1j * phase])
            x, v = state.reshape(2, 3, 1)
            push = t.forces(wave, x, v, 0 * v)[MOTIONS]
            return np.append(v, np.linalg.solve(t.inertia[MOTIONS], push)) / t.omega

        phases = np.linspace(4 * np.pi, 8 * np.pi, len(past.position), endpoint=False)
        states = solve_ivp(
            state_rate, (0, 8 * np.pi), np.zeros(6), t_eval=phases, rtol=1e-8, atol=1e-14
        ).y
        rates = terms.omega * np.transpose(list(map(state_rate, phases, states.T)))
        loads = terms.forces(np.exp(1j * phases), states[:3], states[3:], rates[3:])[FLOAT:]
        exact = np.vstack([states[:3], loads])
        found = np.column_stack([past.position, past.heave_load, past.moments]).T
        errors.append((abs(found - exact).max(axis=1) / abs(exact).max(axis=1)).max())
    return np.max(errors)


def memory_error(simulator: Simulator, problem: om.Problem, every: int = 4) -> float:
    """The largest relative error of a load's amplitude in a small wave, at some storms' periods."""
    terms, errors, amplitude, duration = apply(problem, _terms, "storm"), [], 1e-5, 3600.0
    omega = simulator.frequencies(duration)
    for t in (Terms(*(part[i] for part in terms)) for i in range(0, len(terms.omega), every)):
        stiffness = t.stiffness + 1j * t.omega * t.damping - t.omega**2 * t.inertia
        motion = np.linalg.solve(stiffness[MOTIONS], t.excitation[MOTIONS])
        exact = abs(t.excitation - stiffness @ motion)[FLOAT:]
        below, found = np.searchsorted(omega, t.omega) - 1, []
        for i in (below, below + 1):  # the run's own frequencies, on either side
            run = simulator.run(duration, amplitude * (np.arange(omega.size) == i))
            loads = np.column_stack([run.heave_load, run.moments])[len(run.moments) // 2 :]
            window = np.hanning(len(loads)) * np.exp(
                1j * omega[i] * simulator.step * np.arange(len(loads))
            )
            found.append(abs(window @ loads) * 4 / (len(loads) * amplitude))
        share = (t.omega - omega[below]) / (omega[1] - omega[0])
        errors.append(abs(((1 - share) * found[0] + share * found[1]) / exact - 1).max())
    return np.max(errors)


def _strips(outer: float, inner: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """Positions and areas across an annulus, as columns."""
    x = (np.arange(400)[:, None] - 199.5) * outer / 400
    return x, (
        np.sqrt(outer**2 - 4 * x**2) - np.sqrt(np.maximum(inner**2 - 4 * x**2, 0))
    ) * outer / 400


def _beyond(level: np.ndarray, limit: float) -> np.ndarray:
    """How far a level passes a limit, with the model's rounded corner."""
    over = level / limit - 1
    return limit * np.where(abs(over) < 0.15, (over + 0.15) ** 2 / 0.6, np.maximum(over, 0))


def _from_the_other_side(case: Case, t: Terms, position: np.ndarray, step: float) -> np.ndarray:
    """The brake's load from the spar's forces, and each moment from the forces above its cut."""
    hull, design, site = hull_form(built_values(case)), case.design, case.site
    phase, half = step * np.arange(position.shape[1]), site.water_density / 2
    motion = make_interp_spline(phase / t.omega, position, 5, axis=1)
    speed, acceleration = (motion(phase / t.omega, order) for order in (1, 2))
    forces = t.forces(np.exp(1j * phase), position, speed, acceleration)
    scale = t.amplitude * t.omega / np.sinh(t.k * site.depth)

    def vertical_drag(x: np.ndarray, draft: float) -> np.ndarray:
        relative = scale * np.sinh(t.k * (site.depth - draft)) * np.sin(t.k * x - phase)
        relative -= speed[HEAVE] - x * speed[PITCH]
        return half * abs(relative) * relative

    def side_drag(z: Any) -> np.ndarray:
        relative = (
            scale * np.cosh(t.k * (site.depth + z)) * np.cos(phase)
            - speed[SURGE]
            - z * speed[PITCH]
        )
        return half * case.drag.side_coefficient * abs(relative) * relative

    x, area = _strips(hull.plate_diameter)
    on_plate = (case.drag.plate_coefficient * area * vertical_drag(x, hull.spar_draft)).sum(axis=0)
    loads = [forces[FLOAT] - forces[HEAVE] - on_plate]

    x, area = _strips(design.float_diameter, hull.float_inner_diameter)
    level = t.amplitude * np.cos(t.k * x - phase) - position[HEAVE] + x * position[PITCH]
    lost = _beyond(level, hull.float_height - design.float_draft) + _beyond(level, -t.draft)
    lift = case.drag.float_coefficient * vertical_drag(x, design.float_draft)
    on_float = -(x * area * (lift - site.water_density * site.gravity * lost)).sum(axis=0)
    on_side = design.float_diameter * (hull.float_rim_draft + design.float_draft) / 2
    on_side *= side_drag(-hull.float_rim_draft / 2)
    for cut, under in zip(t.cuts, forces[MOMENTS], strict=True):
        length = (-design.float_draft - cut) / 100
        z = cut + length * (np.arange(100)[:, None] + 0.5)
        above = forces[PITCH] - cut * forces[SURGE] - under + on_float
        above += on_side * (-hull.float_rim_draft / 2 - cut)
        loads.append(
            -above - (design.spar_diameter * length * side_drag(z) * (z - cut)).sum(axis=0)
        )
    return np.array(loads)


def imbalance(case: Case) -> float:
    """The largest difference of a load from the same load summed on its other side.

    It is over the storm's peak heave load or moment. Speeds come from a spline, so use many steps.
    """
    errors = []
    for terms, past in _storms(case):
        other = _from_the_other_side(case, terms, past.position.T, 2 * np.pi / case.storm.steps)
        for ours, theirs in ((past.heave_load, other[0]), (past.moments.T, other[1:])):
            errors.append(abs(ours - theirs)[..., 2:-2].max() / abs(ours).max())
    return np.max(errors)
