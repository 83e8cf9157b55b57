"""A wave climate: weighted sea states, and how they were read."""

from typing import NamedTuple

import numpy as np

HEIGHT_BIN, PERIOD_BIN = 0.5, 1.0
MAX_SEA_STATES = 5000
MAX_HEIGHT, MAX_PERIOD = 30.0, 60.0
CALM = 0.01  # m; a calmer sea counts as this high, so that its share of the year is kept
# Hs over the wavelength, past which no sea exists. Chosen: published contours reach a tenth.
STEEPEST = 1 / 9
_STORMS = 24


class Options(NamedTuple):
    """How to read a file: the keys of [site] with these names, and the spectrum's peak."""

    period: str | None = None
    rows: str | None = None
    bins: str | None = None
    height_column: str | None = None
    period_column: str | None = None
    time_column: str | None = None
    station: str | int | None = None
    latitude: float | None = None
    longitude: float | None = None
    good_flags: tuple[int, ...] | None = None
    peak_enhancement: float = 1.0


class Records(NamedTuple):
    """What a reader found: a height, an energy period and perhaps a weight for each entry."""

    kind: str
    hs: np.ndarray
    te: np.ndarray
    weight: np.ndarray | None
    rows: int
    dropped: int
    notes: list[str]
    hours: np.ndarray | None = None  # rising, where a time series has dates
    incomplete: tuple[int, ...] = ()  # the rows that have one of a height and a period
    converted_periods: tuple[str, ...] = ()  # the kinds that were converted to energy periods
    located: bool = False  # whether the latitude and longitude chose among several places


def steepness(hs: np.ndarray, period: np.ndarray) -> np.ndarray:
    """The height over the wavelength in deep water."""
    return hs / (1.56 * period**2)


def breaks(hs: np.ndarray, te: np.ndarray) -> np.ndarray:
    """Whether waves would be higher than a seventh of their length in deep water."""
    return hs > 1.56 * te**2 / 7


class Climate(NamedTuple):
    """Sea states in rising order of Hs (m) and Te (s). The bins place them on a scatter diagram."""

    name: str
    kind: str
    hs: np.ndarray
    te: np.ndarray
    probability: np.ndarray
    hs_bin: np.ndarray
    te_bin: np.ndarray
    rows_used: int
    rows_dropped: int
    notes: tuple[str, ...]
    record: Records | None = None  # a time series as it was read
    warnings: tuple[str, ...] = ()
    converted_periods: tuple[str, ...] = ()  # the kinds that were converted to energy periods
    located: bool = False  # whether the latitude and longitude chose among several places

    def height_ranges(self) -> tuple[np.ndarray, np.ndarray]:
        """The lower edge and the width of each sea state's bin of Hs. A list's have no width."""
        centres, place = np.unique(self.hs_bin, return_inverse=True)
        if self.kind == "table" and centres.size > 1:
            middles = (centres[1:] + centres[:-1]) / 2
            edges = np.hstack([2 * centres[0] - middles[0], middles, 2 * centres[-1] - middles[-1]])
            return edges[place], np.diff(edges)[place]
        if self.record:
            return self.hs_bin - HEIGHT_BIN / 2, np.full(self.hs.size, HEIGHT_BIN)
        return self.hs - 1e-6, np.full(self.hs.size, 1e-6)

    def height_passed(self, share: float) -> float:
        """The Hs that is passed for a share of the time, with each bin's time spread evenly."""
        low, width = self.height_ranges()
        edges = np.unique([low, low + width])[::-1]
        above = np.clip((low + width - edges[:, None]) / width, 0, 1) @ self.probability
        return float(np.interp(share, above, edges)) if share else 2 * MAX_HEIGHT

    def grid(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Heights, periods, and the sum of the values in each cell; NaN where there is no sea.

        A table keeps its own bins.
        """
        axes, places = [], []
        for centres, width in ((self.hs_bin, HEIGHT_BIN), (self.te_bin, PERIOD_BIN)):
            axis, place = np.unique(centres, return_inverse=True)
            if self.kind != "table":
                index = (centres // width).astype(int)
                axis = (np.arange(index.min(), index.max() + 1) + 0.5) * width
                place = index - index.min()
            axes.append(axis)
            places.append(place)
        cells = np.full((axes[0].size, axes[1].size), np.nan)
        cells[*places] = 0
        np.add.at(cells, tuple(places), values)
        return axes[0], axes[1], cells

    def facts(self, water_density: float, gravity: float) -> dict:
        """What was understood. `wave_power` is for deep water, in W/m."""
        flux = water_density * gravity**2 / (64 * np.pi) * self.hs**2 * self.te
        return {
            "name": self.name,
            "kind": self.kind,
            "rows_used": self.rows_used,
            "rows_dropped": self.rows_dropped,
            "sea_states": self.hs.size,
            "mean_hs": float(self.probability @ self.hs),
            "mean_te": float(self.probability @ self.te),
            "max_hs": float(self.hs.max()),
            "wave_power": float(self.probability @ flux),
            "notes": list(self.notes),
        }


def climate(name: str, found: Records) -> Climate:
    """Merge equal sea states; bin a time series; thin a contour."""
    hs, te, notes = np.maximum(found.hs, CALM), found.te, list(found.notes)
    weight = np.ones(hs.size) if found.weight is None else found.weight / found.weight.max()
    keep = storm_envelope(hs, te) if found.kind == "storm contour" else weight > 0
    hs, te, weight = hs[keep], te[keep], weight[keep]
    binned = found.kind in ("time series", "NDBC spectra")
    cell = hs + 1j * te
    if binned:
        cell = (hs // HEIGHT_BIN + 0.5) * HEIGHT_BIN + 1j * (te // PERIOD_BIN + 0.5) * PERIOD_BIN
    cells, member = np.unique(cell, return_inverse=True)
    share = np.bincount(member, weight)
    if binned:
        # Bins of one column share a period, so that the hydrodynamics needs few frequencies.
        _, column = np.unique(cells.imag, return_inverse=True)
        te = (np.bincount(column[member], weight * te) / np.bincount(column, share))[column]
        hs = np.sqrt(np.bincount(member, weight * hs**2) / share)
        counted = "count equally," if found.weight is None else "lie"
        notes.append(
            f"Rows {counted} in bins of {HEIGHT_BIN:g} m by {PERIOD_BIN:g} s. A bin stands at "
            "its root-mean-square Hs and its column's mean Te."
        )
    else:
        hs, te = cells.real, cells.imag
    return Climate(
        name=name,
        kind=found.kind,
        hs=hs,
        te=te,
        probability=share / share.sum(),
        hs_bin=cells.real,
        te_bin=cells.imag,
        rows_used=found.rows,
        rows_dropped=found.dropped,
        notes=tuple(notes),
        record=found if binned else None,
        converted_periods=found.converted_periods,
        located=found.located,
    )


def storm_envelope(hs: np.ndarray, te: np.ndarray) -> np.ndarray:
    """Indices of the points that matter: all of a few, or the highest in each band of period."""
    real = np.flatnonzero(hs > CALM)
    if real.size <= _STORMS:
        return real
    edges = np.geomspace(te[real].min(), te[real].max(), _STORMS + 1)[1:-1]
    band = np.searchsorted(edges, te[real])
    return np.array([real[band == b][hs[real[band == b]].argmax()] for b in np.unique(band)])
