"""The paper's study of the damping plate's stress and deflection against its aspect ratio.

The plate is uniform and has no braces, so its largest stress follows the moment at its root.
"""

import numpy as np
from matplotlib.figure import Figure

from mdocean_mdao import annular_plate, plots

ratios = np.linspace(0.1, 0.9, 33)
bending = annular_plate(ratios)
figure = Figure((6, 3.8), layout="constrained")
axes = figure.subplots()
for label, values in (("largest stress", bending.moment), ("rim deflection", bending.deflection)):
    relative = values / np.interp(0.2, ratios, values)
    axes.plot(ratios, relative, label=label)
    print(f"{label} at b/a = 0.4, over RM3's: {np.interp(0.4, ratios, relative):.3f}")
axes.axvline(0.2, color="k", linestyle="--", label="RM3")
axes.set(xlabel="Column radius over plate radius, b/a (-)", ylabel="Over RM3's value (-)")
axes.legend()
plots.save_figure(figure, "out/plate_aspect.png")
