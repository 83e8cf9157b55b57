"""Find the Jacobian of a narrow step once, however many outputs of the whole are differentiated.

In reverse mode every output of a function passes back through every step. A step with many inputs
and few outputs is cheaper as one small matrix (Griewank and Walther 2008, section 10.2).
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array
from jax.flatten_util import ravel_pytree

from .compilation import once


def _flat(arguments: Any, imaginary_sign: int = 1) -> Array:
    parts = [
        (leaf.real, imaginary_sign * leaf.imag) if jnp.iscomplexobj(leaf) else leaf
        for leaf in jax.tree.leaves(arguments)
    ]
    return jnp.concatenate([jnp.ravel(part) for part in jax.tree.leaves(parts)])


def preaccumulated(function: Callable, *arguments: Any) -> Any:
    """`function(*arguments)`. It must return real arrays, and close over constants alone."""
    step = jax.custom_jvp(function)

    @step.defjvp
    def tangent(primals: tuple, tangents: tuple) -> tuple:
        value, pull_back = jax.vjp(function, *primals)
        flat, unravel = ravel_pytree(value)
        # JAX's gradient by a complex number is the conjugate of that by its two parts.
        jacobian = jax.vmap(lambda row: _flat(pull_back(unravel(row)), -1))(jnp.eye(flat.size))
        return value, unravel(once(jacobian) @ _flat(tangents))

    return step(*arguments)
