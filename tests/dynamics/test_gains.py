"""The spectral controller on random designs. MDOCEAN_DESIGNS sets how many are tried."""

import os
from contextlib import suppress
from itertools import islice
from operator import itemgetter

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from helpers import SPECTRAL, case_with

from mdocean_mdao import InputError
from mdocean_mdao.analysis.evaluation import solved
from mdocean_mdao.analysis.states import apply
from mdocean_mdao.case import DESIGN_VARIABLES
from mdocean_mdao.dynamics.spectral import gains
from mdocean_mdao.dynamics.spectral.sea import Gains

DAMPINGS, STIFFNESSES = np.geomspace(1e-3, 1e3, 120), np.sinh(np.linspace(-6, 8, 120))
GRID = np.stack(np.meshgrid(DAMPINGS, STIFFNESSES), -1).reshape(-1, 2)


@jax.jit
def powers(problem, trials, scale_factor):
    """The power of each pair of gains, or none where it passes a limit. The drag is frozen."""

    def power(pair):
        scale, (speed, force, *_) = problem.measures.scales, problem.sums(*pair)
        forced, unstable, moved = problem.utilisations(Gains(*(pair * problem.measures.units)))
        allowed = jnp.stack([forced, unstable, moved.max() / scale_factor]).max() <= 1 + 1e-6
        return jnp.where(allowed, scale.power * pair[0] * speed - scale.loss * force, -jnp.inf)

    return jax.vmap(power)(trials)


def designs(count):
    rng, usual = np.random.default_rng(count), case_with(SPECTRAL)
    bounds = {name: usual.bounds(name) for name in DESIGN_VARIABLES[:7]}
    yield case_with(SPECTRAL, max_force=1e3)
    while count:
        drawn = {name: np.exp(rng.uniform(*np.log(ends))) for name, ends in bounds.items()}
        drawn["spar_height"] += 6 * drawn["spar_diameter"]
        with suppress(InputError):
            case, count = case_with(SPECTRAL, **drawn), count - 1
            yield case


def assert_no_grid_beats(case, states):
    problem = solved(case)
    control_problem_ = apply(problem, gains.problem, "state")
    units = control_problem_.measures.units
    found = np.column_stack([problem[name] for name in Gains._fields]) / units
    for state in states:
        one, scale_factor = (
            jax.tree.map(itemgetter(state), control_problem_),
            max(problem["state_motion"][state], 1),
        )
        ours = powers(one, found[state, None], scale_factor * (1 + 1e-4))[0]
        best = max(ours, powers(one, GRID, scale_factor).max())
        assert np.isfinite(ours) and best - ours <= 0.01 * abs(best), (case.design, state)


@pytest.mark.slow
def test_every_design_has_an_answer_that_no_grid_beats():
    rng = np.random.default_rng(0)
    for case in designs(int(os.environ.get("MDOCEAN_DESIGNS", 25))):
        assert_no_grid_beats(case, rng.choice(114, 4, replace=False))


@pytest.mark.parametrize("design, state", [(30, 89), (90, 11), (94, 44), (354, 2), (635, 39)])
def test_seas_with_several_optima(design, state):
    assert_no_grid_beats(next(islice(designs(1000), design, None)), [state])
