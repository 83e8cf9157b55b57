"""A regular wave's problem as the rows of `circles`, for JAX and for Numba."""

import math
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import stop_gradient

from ...core.compilation import helper, once
from ...core.extremes import minimum
from ..limits import LIMIT_OF_MOTION, Circle, Ratings, edges, lost_power, motions, product
from ..plant import FORCE, Affine, Balance, Drag, Plant, System, balance, respond
from .circles import APPARENT, FLOAT_SECTOR, LIMITS, POWER, STROKE

_ONE = Affine(1 + 0j, 0j)


class Posed(NamedTuple):
    """All that the rows depend on."""

    balance: Balance
    shaft: Any
    winding: Any
    fixed_spar: Any
    locked: Any
    omega: Any
    float_edge: Any
    plate_edge: Any
    force: Any  # the limit on its fundamental
    stiffness: Any
    mechanical: Any
    apparent: Any
    rates: Any  # of each row
    offsets: Any


def pose(system: System, drag: Drag, ratings: Ratings) -> Posed:
    """One wave's problem."""
    wave, pto, (amplitudes, stiffness) = system.wave, system.pto, ratings.limits
    span = wave.wavenumber * jnp.stack([ratings.float_diameter, ratings.plate_diameter]) / 2
    soft = amplitudes[np.array([*LIMIT_OF_MOTION, 3, 4])]
    mechanical, apparent = ratings.max_mechanical_power, ratings.max_apparent_power
    float_edge, plate_edge = edges(wave, ratings)
    return Posed(
        balance(system, drag),
        pto.shaft(wave.omega),
        pto.winding(wave.omega),
        system.fixed_spar,
        wave.locked,
        wave.omega,
        float_edge,
        plate_edge,
        4 / np.pi * ratings.max_force,
        stiffness,
        0.0 if mechanical is None else mechanical,
        0.0 if apparent is None else apparent,
        jnp.concatenate([jnp.zeros(STROKE), soft, jnp.cos(minimum(span, np.pi))]),
        jnp.zeros(LIMITS + 2).at[LIMITS - 2 : LIMITS].set(wave.amplitude),
    )


@helper
def _hard(p: Posed, response: Plant) -> tuple:
    """The power, and the limits that never widen."""
    speed = response.relative_velocity
    return (
        lost_power(response),
        product(response.terminal_velocity * 0.5, FORCE * 1j, 0.0),
        product(FORCE, FORCE, p.force**2),
        product(FORCE * (-1j * p.omega) - speed * p.stiffness, speed, 0.0),
        product(speed * 0.5, FORCE, p.mechanical),
        Circle(0.0, 0.0, 0.0, p.apparent),
    )


@helper
def _heaves(p: Posed, response: Plant) -> tuple:
    """The motions of the other limits. Those of the two sectors come last."""
    heaves = motions(response, p.omega, p.float_edge, p.plate_edge)
    return (*heaves, heaves[1], heaves[2])


def limit_rows(system: System, drag: Drag, ratings: Ratings) -> tuple[Array, Array]:
    """The rows, each in its own units, and the blocking force, whose size is the unit of z."""
    p = pose(system, drag, ratings)
    response = respond(p.balance, p.shaft, p.winding, p.fixed_spar)
    heave = once(Affine(*map(jnp.stack, zip(*_heaves(p, response), strict=True))))
    soft = product(heave, heave, 0.0), product(Affine(heave.free[-2:], heave.gain[-2:]), _ONE, 0.0)
    table = jnp.vstack([jnp.array(_hard(p, response)), *(jnp.stack(part, 1) for part in soft)])
    unit = stop_gradient(jnp.abs(force := response.blocking_force))
    table = once(table) * once(jnp.stack([unit**2, unit, unit, 1]))
    return jnp.column_stack([table, p.rates, p.offsets]), force


@helper
def _put(rows: np.ndarray, i: int, circle: Circle, unit: float, size: float) -> None:
    scale = 1 / size
    rows[i, 0], rows[i, 3] = circle.a * unit**2 * scale, circle.c * scale
    rows[i, 1], rows[i, 2] = circle.x * unit * scale, circle.y * unit * scale


@helper
def tabulate(p: Posed, response: Plant, unit: Any, rows: np.ndarray) -> None:
    """Fill in the same rows for the search, each scaled to a slope of about one."""
    hard = _hard(p, response)
    for i, circle in enumerate(hard):
        a, x, y, c = hard[POWER if i == APPARENT else i]
        _put(rows, i, circle, unit, unit * math.sqrt(x * x + y * y + abs(a * c)) or 1.0)
    for n, heave in enumerate(_heaves(p, response)):
        i, circle = STROKE + n, product(heave, heave, 0.0)
        root = math.sqrt(unit * math.sqrt(circle.a) * p.rates[i]) or 1.0
        _put(rows, i, circle, unit, root**2)
        rows[i, 4], rows[i, 5] = p.rates[i] / root, p.offsets[i] / root
        if i >= FLOAT_SECTOR:
            _put(rows, i + 2, product(heave, _ONE, 0.0), unit, root)
            rows[i + 2, 4] = p.rates[i + 2]
