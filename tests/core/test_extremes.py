import jax
import jax.numpy as jnp
import numpy as np
import pytest

from mdocean_mdao.core.extremes import hypot, maximum, minimum


@pytest.mark.parametrize("differentiate", [jax.jacfwd, jax.jacrev])
def test_the_winner_gives_the_slope_and_a_tie_the_mean(differentiate):
    x = jnp.array([0.0, 1.0, 2.0])
    assert np.diag(differentiate(lambda x: maximum(3 * x, x + 2))(x)).tolist() == [1, 2, 3]
    assert np.diag(differentiate(lambda x: minimum(x, 1))(x)).tolist() == [1, 0.5, 0]


def test_nan_is_not_hidden():
    assert np.isnan(
        [f(*pair) for f in (maximum, minimum) for pair in ((np.nan, 1), (1, np.nan))]
    ).all()


def test_hypot_has_a_slope_everywhere():
    slopes = jax.grad(hypot, (0, 1))
    assert slopes(3.0, -4.0) == pytest.approx((0.6, -0.8)) and slopes(0.0, 0.0) == (0, 0)
