"""The finite elements' stresses, and the column's first buckling mode."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from .canvas import canvas

if TYPE_CHECKING:
    from ..checks.elements import Verification

_OUTLINE = [0, 4, 1, 5, 2, 6, 3, 7]


def _draw(
    axes: Any, points: np.ndarray, values: np.ndarray, turn: float, tilt: float, **style: Any
) -> Any:
    """Elements as [element, node, xyz], seen from -y turned and tilted by degrees."""
    (x, y, z), (turn, tilt) = np.moveaxis(points[:, _OUTLINE], -1, 0), np.radians([turn, tilt])
    across, away = x * np.cos(turn) - y * np.sin(turn), x * np.sin(turn) + y * np.cos(turn)
    order = np.argsort((z * np.sin(tilt) - away * np.cos(tilt)).mean(axis=1))
    outlines = np.stack([across, z * np.cos(tilt) + away * np.sin(tilt)], axis=-1)
    drawn = PolyCollection(
        list(outlines[order]), array=values[order], edgecolors="face", lw=0.2, **style
    )
    axes.add_collection(drawn)
    axes.autoscale()
    axes.set_aspect("equal")
    axes.set_axis_off()
    return drawn


def elements(verification: "Verification") -> Figure:
    """Membrane stress under the factored loads. Corners, which are not read, may pass the scale."""
    models = verification.models
    figure, axes = canvas(13, 7.5, 1, 3, width_ratios=[5, 4, 2])
    scale = {"cmap": "turbo", "clim": (0, verification.design_strength / 1e6)}
    column = list(models)[1]  # every device's second deck gives its column's stresses
    for panel, name, turn, tilt in ((axes[0], "float", 195, 15), (axes[1], column, 10, 22)):
        stress = models[name].membrane_stresses() / 1e6
        drawn = _draw(panel, models[name].deck.mesh.elements.points, stress, turn, tilt, **scale)
    axes[0].set_title("The float, from a bulkhead to mid-panel")
    axes[1].set_title(f"Half of the {column}")
    label = "Von Mises stress on the middle surface (MPa)"
    figure.colorbar(drawn, ax=axes[:2], label=label, extend="max", location="bottom", shrink=0.6)
    deck, answer = models["column"]
    (nodes, joined), mode = deck.mesh.joined, answer.displacements[0]
    outward = (mode * nodes)[:, :2].sum(axis=1) / np.hypot(*nodes.T[:2])
    outward /= abs(outward).max()
    moved = nodes + 0.08 * nodes[:, 0].max() * mode / abs(mode).max()
    side = np.sign(nodes[abs(outward).argmax(), 0])
    shade = outward[joined[:, 4:]].mean(axis=1)
    drawn = _draw(axes[2], moved[joined], shade, 180 + 50 * side, 8, cmap="coolwarm", clim=(-1, 1))
    axes[2].set_title(f"First buckling mode,\nat {answer.factor:.2f} times the load")
    figure.colorbar(drawn, ax=axes[2], label="Outward motion (-)", location="bottom")
    return figure
