"""Set up and run the time integration of one sea state."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from ...analysis.evaluation import solved
from ...case import Case
from ...geometry.mechanics import Mechanics
from ...readers.waves.spectra import energy_shares
from .integrator import Equations, integrate

_STRIPS = 20
_STEPS, _WARM_UP, _PERIODS = 240, 120, 20  # in a regular wave: steps in each, and waves
_SEA_STEPS, _SEA_WAVES = 100, 400  # in an irregular sea: steps in each energy period, and periods
_MEMORY = 60.0  # s


class Record(NamedTuple):
    """Histories at equal steps over a whole number of the waves' periods."""

    step: float
    heave: np.ndarray  # [time, degree of freedom]
    travel: np.ndarray  # the PTO's
    speed: np.ndarray
    loads: np.ndarray  # [time, each of the mechanism's loads]
    force: np.ndarray  # the generator's
    power: np.ndarray  # at its terminals
    friction: np.ndarray
    end_stop: np.ndarray  # the size of its force


def _strip_areas(radius: float, edges: np.ndarray) -> np.ndarray:
    """The area of a disc between parallel lines."""
    y = np.clip(edges / radius, -1, 1)
    return radius**2 * np.diff(y * np.sqrt(1 - y**2) + np.arcsin(y))


def _strips(shape: str, outer: float, inner: float) -> tuple[np.ndarray, np.ndarray]:
    """Each strip's share of a drag element's area, and its distance down-wave of the centre."""
    if shape == "point":
        return np.full(_STRIPS, 1 / _STRIPS), np.zeros(_STRIPS)
    edges = outer / 2 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, _STRIPS + 1))
    areas = _strip_areas(outer / 2, edges)
    if shape == "ring":
        areas -= _strip_areas(inner / 2, edges)
    return areas / areas.sum(), (edges[1:] + edges[:-1]) / 2


class Simulator:
    """A case's device, with the matrices and the coefficients that the model found for it."""

    def __init__(self, case: Case) -> None:
        problem, self.case = solved(case), case
        plan, pto = problem.model.plan, case.pto
        self.site, self.mechanism, self.inputs = (
            plan.site,
            plan.settings["mechanism"],
            case.inputs(),
        )
        self.values = {name: problem[name].copy() for name in Mechanics._fields}
        free = self.mechanism.free
        self.mass = problem["added_mass_matrix"][:, free][:, :, free]
        self.damping = problem["radiation_damping_matrix"][:, free][:, :, free]
        self.excitation = problem["excitation_vector"][:, free] @ [1, 1j]
        self.k = problem["wavenumber"].copy()
        shaft = [pto.shaft_inertia, pto.shaft_friction, pto.shaft_stiffness]
        self.shaft = np.array(shaft) / pto.gear_radius**2

        faces = zip(self.mechanism.drag, self.values["drag_diameters"], strict=True)
        shares, distances = zip(*(_strips(shape, *sizes) for shape, sizes in faces), strict=True)
        self.drag = case.site.water_density / 2 * self.values["drag_areas"][:, None] * shares
        self.across = self.values["drag_offsets"][:, None] + distances
        self.stops, self.moments = np.array([np.inf, 0.0]), None
        if pto.model == "rated":
            stroke = self.values["limit_bounds"][self.mechanism.limits_of("stroke")[0]]
            self.stops = np.array([stroke, case[case.device_keys.end_stop_key]])
            self.moments = problem.model.storms.seas.top_moments(problem) / problem["float_height"]

    def _friction(self, state: int, omega: np.ndarray, series: Callable) -> np.ndarray:
        """Coulomb's force in the seals and the two guides, under these waves' moment."""
        if self.moments is None:
            return series(0 * omega)
        reaction, pto = (
            series(CubicSpline(self.site.grid, self.moments[state])(omega)),
            self.case.pto,
        )
        return 2 * self.inputs["bearing_friction"] * abs(reaction) + pto.coulomb_friction

    def _flow(self, omega: np.ndarray, k: np.ndarray) -> np.ndarray:
        """The water's velocity at each strip along its element's direction, for a unit wave."""
        depth, k = self.case.site.depth, k[:, None, None]
        z = self.values["drag_depths"][:, None]
        direct, mirrored = np.exp(-k * z), np.exp(k * (z - 2 * depth))
        down_wave, up = self.values["drag_directions"].T[..., None]
        orbit = down_wave * (direct + mirrored) + 1j * up * (direct - mirrored)
        phase = np.exp(-1j * k * self.across)
        return omega[:, None, None] * orbit / (1 - np.exp(-2 * k * depth)) * phase

    def _radiation(self, step: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Cummins's form: mass at infinite frequency, the memory's first term, and the rest."""
        grid, count = self.site.grid, self.site.grid.size
        omega, delay = np.linspace(0, 1.5 * grid[-1], 1500), np.arange(0, _MEMORY, step)
        shape = self.damping.shape[1:]
        entries = self.damping[:count].reshape(count, -1)
        inside = CubicSpline(grid, entries)(np.clip(omega, grid[0], grid[-1]))
        ends = np.interp(omega, [0, grid[0], grid[-1], omega[-1]], [0, 1, 1, 0])
        kernel = (
            2 / np.pi * np.cos(np.outer(delay, omega)) @ (inside * ends[:, None]) * omega[1] * step
        )
        kernel *= np.minimum(1, 4 * (1 - delay / _MEMORY))[:, None]
        # Ogilvie's relation gives the mass at each frequency; the median skips the grid's ends.
        from_memory = np.sin(np.outer(grid, delay)) @ kernel / grid[:, None]
        masses = self.mass[:count] + from_memory.reshape(count, *shape)
        memory = np.ascontiguousarray(kernel[1:].T).reshape(*shape, -1)
        return np.median(masses, axis=0), kernel[0].reshape(shape) / 2, memory

    def run(self, state: int, damping: float, stiffness: float, seed: int = 0) -> Record:
        """Integrate one sea state under the gains of the drive."""
        case, site = self.case, self.site
        hs, te = site.climate.hs[state], site.climate.te[state]
        if case.waves.model == "spectral":
            grid, count, step = site.grid, _SEA_STEPS * _SEA_WAVES, te / _SEA_STEPS
            harmonic = np.arange(1, count // 2)
            omega = 2 * np.pi * harmonic / (count * step)
            harmonic, omega = (
                part[(grid[0] <= omega) & (omega <= grid[-1])] for part in (harmonic, omega)
            )
            shares = energy_shares(omega, np.array([te]), case.waves.peak_enhancement)[0]
            phases = np.random.default_rng([seed, state]).random(omega.size)
            wave = hs * np.sqrt(shares / 8) * np.exp(2j * np.pi * phases)
            excitation, k = (
                CubicSpline(grid, part[: grid.size])(omega) for part in (self.excitation, self.k)
            )
            mass, friction, memory = self._radiation(step)
            warm_up, kept = 40 * _SEA_STEPS, count
        else:
            at = site.batches["state"].indices["frequency"][state : state + 1]
            omega, excitation, k = site.omega[at], self.excitation[at], self.k[at]
            harmonic = np.array([1])
            wave = np.array([hs / np.sqrt(8)])
            count = _STEPS
            step = te / _STEPS
            mass, friction = self.mass[at][0], self.damping[at][0]
            memory = np.empty((*mass.shape, 0))
            warm_up, kept = _WARM_UP * count, _PERIODS * count

        def series(amplitudes: np.ndarray) -> np.ndarray:
            spectrum = np.zeros((*amplitudes.shape[1:], count // 2 + 1), complex)
            spectrum[..., harmonic] = np.moveaxis(amplitudes, 0, -1) * wave * count / 2
            return np.ascontiguousarray(np.moveaxis(np.fft.irfft(spectrum), -1, 0))

        free = self.mechanism.free
        pto = self.values["pto_kinematics"][0, free]
        inertia, shaft_friction, spring = self.shaft[:, None, None] * np.outer(pto, pto)
        equations = Equations(
            mass=mass + self.values["mass_matrix"][np.ix_(free, free)] + inertia,
            damping=friction + shaft_friction,
            stiffness=self.values["stiffness_matrix"][np.ix_(free, free)] + spring,
            memory=memory,
            forcing=series(excitation),
            elements=self.values["drag_kinematics"][:, free],
            water=series(self._flow(omega, k)),
            drag=self.drag,
            pto=pto,
            controller=np.array([damping, stiffness, case.design.max_force]),
            friction=self._friction(state, omega, series),
            stops=self.stops,
        )
        table = np.empty((kept, 3 * len(free) + 3))
        integrate(Equations(*map(np.ascontiguousarray, equations)), step, warm_up, table)
        return self._record(table, step)

    def _record(self, table: np.ndarray, step: float) -> Record:
        """The histories that follow from the table of `integrate`."""
        mechanism, generator = self.mechanism, self.case.pto
        motions = np.zeros((3, len(table), len(mechanism.dofs)))
        motions[..., mechanism.free] = np.hsplit(table[:, :-3], 3)
        force, friction, end_stop = table[:, -3:].T
        (pto,) = self.values["pto_kinematics"]
        travel, speed, acceleration = motions @ pto
        pto_force = force + self.shaft @ [acceleration, speed, travel]
        on_bodies = motions[2] @ self.values["mass_matrix"].T + np.outer(pto_force, pto)
        by_place = {0: pto_force} | dict(zip(mechanism.dofs, on_bodies.T, strict=True))
        current = force * generator.gear_radius / generator.torque_constant
        change = (np.roll(current, -1) - np.roll(current, 1)) / (2 * step)
        drop = generator.winding_resistance * current + generator.winding_inductance * change
        return Record(
            step=step,
            heave=motions[0],
            travel=travel,
            speed=speed,
            loads=np.column_stack([by_place[place] for place in mechanism.loads]),
            force=force,
            power=force * speed - drop * current,
            friction=friction,
            end_stop=end_stop,
        )
