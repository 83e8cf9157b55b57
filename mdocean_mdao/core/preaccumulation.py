"""Find the gradient of a narrow step once, however many outputs of the whole are differentiated.

In reverse mode every output of a function passes back through every step. A step that turns many
numbers into one is cheaper as its gradient (Griewank and Walther 2008, on preaccumulation).
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from .compilation import once


def preaccumulated(function: Callable[..., Array], *arguments: Any) -> Array:
    """`function(*arguments)`, a scalar of real arrays. It must close over constants alone."""
    step = jax.custom_jvp(function)

    @step.defjvp
    def tangent(primals: tuple, tangents: tuple) -> tuple[Array, Array]:
        value, gradients = jax.value_and_grad(lambda each: function(*each))(primals)
        parts = jax.tree.map(lambda a, b: jnp.sum(a * b), once(gradients), tangents)
        return value, jax.tree.reduce(jnp.add, parts)

    return step(*arguments)
