"""The paper's sweep of hulls, and its front of radiation efficiency against wetted area.

The spar has radius a1 and draft d1, the flat float a2 and d2, and a thin plate has radius a3. The
efficiency is the most power that a statically stable controller takes without drag, over the
radiation limit. An argument replaces the five values of each ratio by another count.
"""

import itertools
import sys
import time

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import newton

from mdocean_mdao import coefficients, load_case, plots

DENSITY, GRAVITY = 1000.0, 9.8
PERIODS = np.linspace(4.5, 18.5, 15)
OMEGA = 2 * np.pi / PERIODS


def efficiency(h: float, a1: float, a2: float, a3: float, d1: float, d2: float) -> np.ndarray:
    """At each frequency."""
    hull = {
        "site.depth": h,
        "design.spar_diameter": 2 * a1,
        "design.float_diameter": 2 * a2,
        "design.float_draft": d2,
        "design.spar_wall_thickness": a1 / 100,
        "proportions.plate_diameter_ratio": max(a3 / a1, 1.0001),
        "proportions.spar_draft_ratio": d1 / (2 * a1),
        "proportions.plate_height_ratio": 1e-3 * (d1 - d2) / (2 * a1),
        "proportions.float_rim_draft_ratio": 1.0,
        "proportions.float_inner_diameter_ratio": 1.0,
        "structure.pto_volume": 0.0,
    }
    table = coefficients(load_case(None, hull | {"hydro.modes": 48, "hydro.steps": 1}), PERIODS)
    areas = DENSITY * np.pi * np.array([a2**2 - a1**2, a1**2])
    ff, fs, ss = (
        table[f"B_{pair}"] + 1j * OMEGA * table[f"A_{pair}"] for pair in ("ff", "fs", "ss")
    )
    ff = ff + 1j * areas[0] * (OMEGA * d2 - GRAVITY / OMEGA)
    ss = ss + 1j * areas[1] * (OMEGA * d1 - GRAVITY / OMEGA)
    on_float, on_spar = (table[f"X_{body}_re"] + 1j * table[f"X_{body}_im"] for body in "fs")
    # Thevenin's source and impedance between the bodies, and the best stable load on them.
    source = (on_float * (ss + fs) - on_spar * (ff + fs)) / (ff + 2 * fs + ss)
    impedance = (ff * ss - fs**2) / (ff + 2 * fs + ss)
    unmatched = np.minimum(impedance.imag + 0.99 * GRAVITY / (1 / areas).sum() / OMEGA, 0)
    resistance = np.maximum(impedance.real, 0) + 1e-10 * abs(impedance)
    power = abs(source) ** 2 / (4 * (resistance + np.hypot(resistance, unmatched)))
    return power / LIMITS[h]


def radiation_limit(h: float) -> np.ndarray:
    """The most that a heaving body of revolution can take from a wave of unit amplitude."""
    nu = OMEGA**2 / GRAVITY
    k = newton(lambda k: k * np.tanh(k * h) - nu, nu / np.sqrt(np.tanh(nu * h)), tol=1e-14)
    return DENSITY * GRAVITY * OMEGA / (4 * k**2) * (1 + 2 * k * h / np.sinh(2 * k * h))


LIMITS = {h: radiation_limit(h) for h in (10.0, 200.0)}
start, count = time.perf_counter(), int(sys.argv[1]) if len(sys.argv) > 1 else 5
share = np.linspace(0.01, 0.99, count)
ratios = [list(LIMITS), share, share, share, np.linspace(0.01, 3, count), np.linspace(1, 4, count)]
h, a1_a2, d1_h, d2_d1, a2_h, a3_a1 = np.array(list(itertools.product(*ratios))).T
a2, d1 = a2_h * h, d1_h * h
a1, d2, a3 = a1_a2 * a2, d2_d1 * d1, a3_a1 * a1_a2 * a2
found = np.array(list(map(efficiency, h, a1, a2, a3, d1, d2)))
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
