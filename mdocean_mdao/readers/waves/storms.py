"""The storms that size a device."""

import numpy as np


def refined(storms: np.ndarray, step: float) -> np.ndarray:
    """Rows of (Hs, period), with each gap split evenly in ln T into steps of at most `step`.

    An optimiser would otherwise hide a resonance between two storms. Hs is linear in the period.
    """
    periods = np.unique(storms[:, 1])
    heights = [storms[storms[:, 1] == period, 0].max() for period in periods]
    gaps = [
        np.geomspace(a, b, max(1, int(np.ceil(np.log(b / a) / step - 1e-9))), endpoint=False)
        for a, b in zip(periods, periods[1:], strict=False)
    ]
    fine = np.concatenate([*gaps, periods[-1:]])
    return np.column_stack([np.interp(fine, periods, heights), fine])
