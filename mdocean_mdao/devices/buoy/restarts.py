"""Where the buoy is known to have another optimum."""

from collections.abc import Iterator

import numpy as np

from ...analysis.restarts import Restarts

_LEAST_MOVE = 0.1  # in the logarithm of the stroke; a shorter move leads to the same optimum


def points(restarts: Restarts) -> Iterator[np.ndarray]:
    """Yield the best point with the longest stroke and the stiffest end stops within the bounds."""
    if not {"stroke", "stop_stiffness"} <= restarts.entries.keys():
        return
    stroke = restarts.entries["stroke"]
    stop_stiffness = restarts.entries["stop_stiffness"]
    point = restarts.scaled.best.x.copy()
    upper_bounds = restarts.scaled.bounds[1]
    if upper_bounds[stroke] - point[stroke] >= _LEAST_MOVE:
        point[stroke] = upper_bounds[stroke]
        point[stop_stiffness] = upper_bounds[stop_stiffness]
        yield point
