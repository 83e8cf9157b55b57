"""Pierson-Moskowitz and JONSWAP spectra on one frequency grid."""

import numpy as np

_LOWEST, _HIGHEST = 0.62, 3.5  # of the peak frequency; outside lies under 1% of the energy
_PEAK = 2 * np.pi * 0.857  # peak frequency times Te, for Pierson-Moskowitz
_PERIOD_SYMBOLS = {"peak": "Tp", "mean": "Tm01", "zero-crossing": "Tz"}
MOMENTS = "Hs = 4 sqrt(m0) and Te = m(-1)/m0, from each spectrum."


def frequency_grid(te: np.ndarray, step: float) -> np.ndarray:
    """Frequencies in rad/s, each `step` of itself above the last, that span every sea state."""
    low = _LOWEST * _PEAK / te.max()
    high = _HIGHEST * _PEAK / te.min()
    return low * np.exp(step * np.arange(np.ceil(np.log(high / low) / step) + 1))


def density(omega: np.ndarray, peak: np.ndarray, gamma: float) -> np.ndarray:
    """The shape of the spectrum, unscaled."""
    ratio = omega / peak
    width = np.where(ratio < 1, 0.07, 0.09)
    return (
        ratio**-5
        * np.exp(-1.25 * ratio**-4)
        * gamma ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))
    )


def energy_shares(omega: np.ndarray, te: np.ndarray, gamma: float) -> np.ndarray:
    """Each frequency's share of each sea's variance. The peak is set to give Te exactly."""
    peak = _PEAK / te[:, None]
    for _ in range(30):
        shares = density(omega, peak, gamma) * np.gradient(omega)
        shares /= shares.sum(axis=1, keepdims=True)
        peak *= (shares @ (2 * np.pi / omega) / te)[:, None]
    return shares


def _period_ratio(kind: str, gamma: float) -> float:
    """The energy period of a JONSWAP spectrum over its period of another kind, to three places."""
    omega = np.geomspace(0.3, 300, 4000)
    moments = {n: density(omega, np.ones(1), gamma) @ omega ** (n + 1) for n in (-1, 0, 1, 2)}
    periods = {
        "peak": 1,
        "mean": moments[0] / moments[1],
        "zero-crossing": (moments[0] / moments[2]) ** 0.5,
    }
    return round(float(moments[-1] / moments[0] / periods[kind]), 3)


def conversion_note(kind: str, gamma: float) -> str:
    """The sentence that tells a user how periods were converted to energy periods.

    Args:
        kind: "peak", "mean" or "zero-crossing".
        gamma: The spectrum's peak enhancement factor.
    """
    formula = f"Te = {_period_ratio(kind, gamma)} {_PERIOD_SYMBOLS[kind]}"
    return f"{kind.capitalize()} periods became energy periods: {formula}."


def to_energy_period(kind: str, gamma: float, notes: list[str]) -> float:
    """The factor that turns a period of some kind into the energy period.

    Args:
        kind: "energy", "peak", "mean" or "zero-crossing".
        gamma: The spectrum's peak enhancement factor.
        notes: The reader's notes, to which any conversion is added.
    """
    if kind == "energy":
        return 1.0
    notes.append(conversion_note(kind, gamma))
    return _period_ratio(kind, gamma)
