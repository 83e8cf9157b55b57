"""Plots. Each function returns a matplotlib figure and draws on no screen."""

from .canvas import save_figure
from .design import costs, device, history, margins, plate_moments
from .elements import elements
from .seas import (
    binding_limits,
    coefficients,
    decomposition,
    gamma_plane,
    power_matrix,
    scatter_diagram,
    storm_contour,
)
from .steel import framing
from .storms import column_moments, moorings, storm_history, storm_loads
from .studies import multistart, pareto, sweep, tornado

__all__ = [
    "binding_limits",
    "coefficients",
    "column_moments",
    "costs",
    "decomposition",
    "device",
    "elements",
    "framing",
    "gamma_plane",
    "history",
    "margins",
    "moorings",
    "multistart",
    "pareto",
    "plate_moments",
    "power_matrix",
    "save_figure",
    "scatter_diagram",
    "storm_contour",
    "storm_history",
    "storm_loads",
    "sweep",
    "tornado",
]
