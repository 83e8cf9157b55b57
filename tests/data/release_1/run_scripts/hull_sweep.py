"""The paper's sweep of hulls, and its front of radiation efficiency against wetted area.

The spar has radius a1 and draft d1, the flat float a2 and d2, and a thin plate has radius a3. The
efficiency is the most power that a statically stable controller takes without drag, over the
radiation limit. An argument replaces the five values of each ratio by another count.
"""

import itertools
import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
from matplotlib.figure import Figure

from mdocean_mdao import plots
from mdocean_mdao.compilation import compiled
from mdocean_mdao.dynamics.details import IDEAL_PTO, matched_power, radiation_limit
from mdocean_mdao.dynamics.plant import Drag, System, Wave, plant
from mdocean_mdao.geometry.masses import Bodies
from mdocean_mdao.hydrodynamics import meem
from mdocean_mdao.hydrodynamics.layouts import Hull, whole_device

DENSITY, GRAVITY, MODES = 1000.0, 9.8, 48
OMEGA = 2 * np.pi / np.linspace(4.5, 18.5, 15)


def efficiency(sizes: jax.Array, wide_plate: bool) -> jax.Array:
    """At each frequency, for (h, a1, a2, a3, d1, d2)."""
    h, a1, a2, a3, d1, d2 = sizes
    hull, water = (
        Hull(2 * a1, 2 * a2, 2 * a1, d2, d2, 2 * a3, d1, 1e-3 * (d1 - d2)),
        meem.Water(h, DENSITY, GRAVITY),
    )
    k, *found = meem.solve(whole_device(hull, h, 1, wide_plate), water, OMEGA, MODES).coefficients
    areas = DENSITY * np.pi * jnp.stack([a2**2 - a1**2, a1**2])
    bodies = Bodies(*(areas * jnp.stack([d2, d1])), *(GRAVITY * areas))
    system = System(
        Wave(OMEGA, jnp.ones(OMEGA.size), False, 1.0, k), *found, bodies, IDEAL_PTO, False
    )
    stable = 0.99 * GRAVITY / (1 / areas).sum()
    power = matched_power(plant(system, Drag(jnp.zeros(2), jnp.zeros(2))), OMEGA, stable)
    return power / radiation_limit(system, water)[1]


start, count = time.perf_counter(), int(sys.argv[1]) if len(sys.argv) > 1 else 5
share = np.linspace(0.01, 0.99, count)
ratios = [[10.0, 200.0], share, share, share, np.linspace(0.01, 3, count), np.linspace(1, 4, count)]
h, a1_a2, d1_h, d2_d1, a2_h, a3_a1 = np.array(list(itertools.product(*ratios))).T
a2, d1 = a2_h * h, d1_h * h
a1, d2, a3 = a1_a2 * a2, d2_d1 * d1, a3_a1 * a1_a2 * a2
hulls = np.column_stack([h, a1, a2, a3, d1, d2])
solvers = [
    compiled(efficiency, (wide,), lambda x, wide=wide: efficiency(x, wide), hulls[0])
    for wide in (False, True)
]
found = np.array([solvers[int(hull[3] > hull[2])](hull) for hull in hulls])
print(f"{found.size} points in {time.perf_counter() - start:.0f} s")
print(f"{np.isnan(found).sum()} are NaN, and {(found > 1).sum()} pass the radiation limit")

area = np.pi * (a2**2 + 2 * a2 * d2 + 2 * a1 * (d1 - d2) + 2 * (a3**2 - a1**2)) / h**2
figure = Figure((11, 4), layout="constrained")
panels = {"Best": found.max(axis=1), "Mean": found.mean(axis=1)}
for axes, (label, values) in zip(figure.subplots(1, 2), panels.items(), strict=True):
    order = np.lexsort((-values, area))
    front = order[values[order] > np.maximum.accumulate(np.append(0, values[order]))[:-1] + 1e-6]
    dots = axes.scatter(area, values, c=a1_a2, s=4)
    axes.plot(
        area[front], values[front], "ks-", markersize=5, fillstyle="none", label="Pareto front"
    )
    axes.set(
        xscale="log",
        xlabel="Wetted area over depth squared (-)",
        ylabel=f"{label} radiation efficiency over the periods (-)",
    )
figure.colorbar(dots, label="Spar radius over float radius (-)")
figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", frameon=False)
plots.save_figure(figure, "out/hull_sweep.png")
