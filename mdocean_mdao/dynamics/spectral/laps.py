"""The loop of drag, controller and response in irregular seas, solved quickly for a seed.

Only the drag changes from lap to lap. So JAX gives everything else once, and NumPy goes round: its
laps cost a tenth of those of the loop's own components.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..drag import Faces, mean_flows, strips
from ..limits import Ratings
from ..plant import Balance, Pto, System, Wave, balance
from .gains import Problem, problem
from .sea import Ratios, Sea, mean_slip, sea_drag


class Still(NamedTuple):
    """One sea without its drag."""

    balance: Balance
    flows: Any
    drag: Any  # for a unit slip
    problem: Problem
    power: Any  # the scale that the problem has


def still(system: System, faces: Faces, ratings: Ratings, exceedance: Array) -> Still:
    """What differs between the sea states."""
    sea = Sea(system, faces, jnp.zeros(2))
    parts = (
        balance(system, sea.drag()),
        mean_flows(system.wave, faces),
        sea_drag(faces, jnp.ones(2))[0],
    )
    return Still(*parts, problem(sea, ratings, exceedance), sea.ratios().ideal_power())


def shared(omega: Array, wavenumber: Array, faces: Faces, pto: Pto) -> tuple:
    """What does not: each body's strips, for a unit height, and the shaft's impedance."""
    one = jnp.ones_like(omega)
    return strips(Wave(omega, one, one < 0, one, wavenumber), faces), pto.shaft(omega)


def lap_of(
    seas: Still,
    common: tuple,
    heights: np.ndarray,
    fixed_spar: bool,
    tune: Callable[[Problem, np.ndarray], np.ndarray],
) -> tuple[Callable[[np.ndarray], np.ndarray], np.ndarray]:
    """A lap from slip speeds to slip speeds, and where to start. `tune` gives the gains."""
    posed, (bodies, shaft), count = jax.tree.map(np.array, seas.problem), common, heights.shape[1]
    omega, shaft = posed.waves[0, -1, :count], shaft[:count]
    z_f, z_c, z_s, on_float, on_spar = (np.array(part[:, :count]) for part in seas.balance)
    flows = np.array(np.moveaxis(seas.flows[:, :count], -1, 0))
    bodies = [
        body._replace(
            water=heights * body.water[:count], cos=body.cos[:count], sin=body.sin[:count]
        )
        for body in bodies
    ]

    last = np.zeros((len(heights), 2))

    def lap(slips: np.ndarray) -> np.ndarray:
        # Gains need be no finer than the drag that they are found for.
        moved, last[:] = abs(1 - last / slips).max(axis=1), slips
        float_, spar = (seas.drag * abs(slips)).T[..., None]
        dragged = Balance(
            z_f + float_, z_c, z_s + spar, on_float + float_ * flows[0], on_spar + spar * flows[1]
        )
        ratios = Ratios.of(dragged, shaft, fixed_spar)
        for row, term in enumerate(ratios.terms(omega, posed.units[:, :1])):
            posed.waves[:, row, :count] = term
        # The scales of the power and of the loss.
        posed.scales[:, :2] = (
            seas.problem.scales[:, :2] * (seas.power / ratios.ideal_power())[:, None]
        )
        damping, stiffness = tune(posed, np.minimum(3 * moved, 0.1))[..., None]
        return np.column_stack(
            list(map(mean_slip, bodies, ratios.speeds(damping - 1j * stiffness / omega)))
        )

    return lap, np.column_stack([mean_slip(body, 0 * body.water) for body in bodies]) / 2
