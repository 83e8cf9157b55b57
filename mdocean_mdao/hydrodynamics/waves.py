"""Linear waves in water of finite depth. SI units."""

from collections.abc import Callable

import jax
import jax.numpy as jnp
from jax import Array
from jax.typing import ArrayLike


def _root(newton_step: Callable, start: Array, parameter: Array) -> Array:
    """Converge without derivatives; a last Newton step then carries the exact ones."""
    frozen = jax.lax.stop_gradient
    root = jax.lax.fori_loop(0, 4, lambda _, y: newton_step(y, frozen(parameter)), frozen(start))
    return newton_step(root, parameter)


def wavenumber(omega: ArrayLike, depth: ArrayLike, gravity: ArrayLike) -> Array:
    """The real root k of omega^2 = g k tanh(k h), in rad/m."""

    def step(y: Array, nu: Array) -> Array:
        tanh = jnp.tanh(y)
        return y - (y * tanh - nu) / (tanh + y * (1 - tanh**2))

    nu = jnp.asarray(omega) ** 2 * depth / gravity
    return _root(step, nu / jnp.sqrt(jnp.tanh(nu)), nu) / depth


def evanescent_wavenumbers(omega: Array, depth: Array, gravity: Array, count: int) -> Array:
    """The first `count` roots of omega^2 = -g k tan(k h), in rad/m."""
    ceiling = jnp.pi * jnp.arange(1, count + 1)

    def step(y: Array, nu: Array) -> Array:
        return y - (y - ceiling + jnp.arctan(nu / y)) / (1 - nu / (y**2 + nu**2))

    return _root(step, ceiling, omega**2 * depth / gravity) / depth


def group_velocity(omega: ArrayLike, k: ArrayLike, depth: ArrayLike) -> Array:
    """Speed at which wave energy travels, in m/s."""
    kh = jnp.asarray(k) * depth
    return (
        jnp.asarray(omega)
        / (2 * jnp.asarray(k))
        * (1 - 4 * kh * jnp.exp(-2 * kh) / jnp.expm1(-4 * kh))
    )


def vertical_decay(k: Array, draft: Array, depth: Array) -> Array:
    """sinh k(h - T) / sinh kh: the water's vertical motion at draft T over the surface's."""
    return jnp.exp(-k * draft) * jnp.expm1(-2 * k * (depth - draft)) / jnp.expm1(-2 * k * depth)
