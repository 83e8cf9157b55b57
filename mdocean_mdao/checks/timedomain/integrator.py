"""Integrate a device with one PTO in time. It shares no code with the frequency-domain dynamics.

The rule is the trapezoidal one. In each step the drag is taken at the predicted velocity and
corrected by its slope there. The clipped force of the generator and Coulomb's friction, which may
stick, are solved for exactly.
"""

from typing import NamedTuple

import numpy as np

from ...core.compilation import helper, native


class Equations(NamedTuple):
    """Cummins's equation over the free degrees of freedom, in SI units.

    The inputs that run over time are periodic. They grow over the first third of the warm-up.
    """

    mass: np.ndarray
    damping: np.ndarray
    stiffness: np.ndarray
    memory: np.ndarray  # [force, motion, delay], times the step
    forcing: np.ndarray  # [time, degree of freedom]
    elements: np.ndarray  # [drag element, degree of freedom]: their kinematics
    water: np.ndarray  # [time, drag element, strip]: its velocity
    drag: np.ndarray  # [drag element, strip]: the force for a unit speed squared
    pto: np.ndarray  # its kinematics
    controller: np.ndarray  # damping, stiffness and force rating
    friction: np.ndarray  # [time]: the size of Coulomb's force
    stops: np.ndarray  # their position and stiffness


@helper
def _along(row: np.ndarray, vector: np.ndarray) -> float:
    total = 0.0
    for i in range(len(row)):
        total += row[i] * vector[i]
    return total


@helper
def _clip(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@helper
def _solve_in_place(system: np.ndarray) -> None:
    """Gauss-Jordan elimination, which leaves the solutions in the last columns.

    The matrix is a mass matrix, nearly, and so needs no pivoting.
    """
    size, columns = system.shape
    for pivot in range(size):
        for column in range(columns - 1, pivot - 1, -1):
            system[pivot, column] /= system[pivot, pivot]
        for row in range(size):
            factor = system[row, pivot] if row != pivot else 0.0
            for column in range(pivot, columns):
                system[row, column] -= factor * system[pivot, column]


@helper
def _add_force(system: np.ndarray, row: np.ndarray, force: float, inertia: float) -> None:
    """Add a force along a row of kinematics, which falls by `inertia` for a unit acceleration."""
    size = len(row)
    for i in range(size):
        system[i, size] += row[i] * force
        for j in range(size):
            system[i, j] += row[i] * inertia * row[j]


@native
def integrate(equations: Equations, step: float, warm_up: int, record: np.ndarray) -> None:
    """Step the equations from rest.

    Args:
        equations: The device and its waves.
        step: The time step, s.
        warm_up: The number of steps before the record begins.
        record: Receives a row for each step: the positions, the velocities and the accelerations,
            and then the generator's force, the friction and the size of the end stop's force.
    """
    pto, stops = equations.pto, equations.stops
    damping, stiffness, rating = equations.controller
    size, delays, half = len(pto), equations.memory.shape[2], step / 2
    x, v, a = np.zeros(size), np.zeros(size), np.zeros(size)
    past = np.zeros((size, warm_up + len(record) + delays))  # velocities, the newest first
    system = np.empty((size, size + 2))  # the matrix, the forces, and those of a unit PTO force
    for n in range(warm_up + len(record)):
        phase, now = (n - warm_up) % len(equations.forcing), past.shape[1] - delays - n
        ramp = np.sin(np.pi / 2 * min(1.0, 3 * n / warm_up)) ** 2
        for i in range(size):
            x[i] += step * v[i] + half * half * a[i]
            v[i] += half * a[i]
        for i in range(size):
            system[i, size], system[i, size + 1] = ramp * equations.forcing[phase, i], -pto[i]
            for j in range(size):
                system[i, size] -= equations.damping[i, j] * v[j] + equations.stiffness[i, j] * x[j]
                if delays:
                    system[i, size] -= np.dot(equations.memory[i, j], past[j, now : now + delays])
                implicit = equations.damping[i, j] + half * equations.stiffness[i, j]
                system[i, j] = equations.mass[i, j] + half * implicit

        for element in range(len(equations.elements)):
            row = equations.elements[element]
            predicted_change = half * _along(row, a)
            velocity = _along(row, v) + predicted_change
            drag = slope = 0.0
            for strip in range(equations.drag.shape[1]):
                relative = velocity - ramp * equations.water[phase, element, strip]
                drag -= equations.drag[element, strip] * abs(relative) * relative
                slope += 2 * equations.drag[element, strip] * abs(relative)
            _add_force(system, row, drag + slope * predicted_change, half * slope)
        travel, speed = _along(pto, x), _along(pto, v)
        overrun = travel - _clip(travel, stops[0])
        if overrun:
            _add_force(system, pto, -stops[1] * overrun, half * half * stops[1])
        _solve_in_place(system)

        # The PTO's acceleration with no force in it, and its change for a unit force.
        free, give = _along(pto, system[:, size]), _along(pto, system[:, size + 1])
        gain = half * damping + half * half * stiffness
        command = damping * speed + stiffness * travel + gain * free
        holding = -(speed / half + free) / give  # the force that would stop the PTO
        rubbing = holding - _clip(command + gain * give * holding, rating)
        rubbing = _clip(rubbing, ramp * equations.friction[phase])
        force = _clip((command + gain * give * rubbing) / (1 - gain * give), rating)
        for i in range(size):
            a[i] = system[i, size] + system[i, size + 1] * (force + rubbing)
            x[i] += half * half * a[i]
            v[i] += half * a[i]
            past[i, now - 1] = v[i]
        if n >= warm_up:
            out = record[n - warm_up]
            for i in range(size):
                out[i], out[size + i], out[2 * size + i] = x[i], v[i], a[i]
            out[3 * size], out[3 * size + 1] = force, rubbing
            out[3 * size + 2] = stops[1] * max(abs(_along(pto, x)) - stops[0], 0.0)
