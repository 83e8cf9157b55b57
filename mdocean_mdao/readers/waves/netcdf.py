"""A time series from NetCDF: of a point, or of one station or node among many."""

import warnings
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from ...errors import InputError
from ...files import MAX_FILE_BYTES
from . import labels, times
from .climate import Options
from .roles import Entries, Fail, holds_seas, roles
from .series import nearest
from .spectra import MOMENTS
from .spectral_netcdf import with_moments

_SAMPLE = 2e7  # values that are looked at to see where there are waves


def _known(name: str, variable: xr.Variable) -> labels.Name:
    """By its own name, which goes before another variable's standard or long name."""
    for rank, text in enumerate((name, *map(variable.attrs.get, ("standard_name", "long_name")))):
        if (found := labels.named(str(text))).meaning not in (None, "period", "weight", "total"):
            return found._replace(rank=found.rank + 4 * rank)
    return labels.named(name)


def _with_waves(values: xr.DataArray, along: Any) -> xr.DataArray:
    """Where a variable ever has a value, judged from times that are spread over the file."""
    step = max(int(values.size // _SAMPLE), 1)
    return holds_seas(values.isel({along: slice(None, None, step)})).any(along)


def _own_flags(data: xr.Dataset) -> xr.Dataset:
    """Name each flag after the variable that lists it as ancillary (CF conventions, 3.4)."""
    names: dict[str, str] = {}
    for name, values in data.data_vars.items():
        listed = str(values.attrs.get("ancillary_variables", "")).split()
        for flag in [each for each in listed if each in data and each not in names]:
            unknown = labels.meaning(flag) != "flag" and "flag_values" in data[flag].attrs
            if unknown and not labels.flags_of(str(name), [*map(str, data), *names.values()]):
                names[flag] = f"{name}_QC"
    return data.rename_vars(names)


def _passing(flag: xr.DataArray) -> tuple[int, ...]:
    """The values that a flag's own attributes call good."""
    meanings = str(flag.attrs.get("flag_meanings", "")).lower().split()
    values = np.ravel(flag.attrs.get("flag_values", []))
    if len(meanings) != values.size or values.dtype.kind not in "iuf":
        return ()
    words = "good", "probably_good", "pass", "ok", "no_qc", "not_evaluated", "value_changed"
    return tuple(int(v) for v, m in zip(values, meanings, strict=True) if m.startswith(words))


def _point(
    found: dict[str, Any],
    wet: xr.DataArray,
    across: list,
    options: Options,
    notes: list[str],
    fail: Fail,
) -> tuple[dict, bool]:
    """Choose the site among the places that a file holds.

    Returns:
        The index along each dimension other than time, and whether the latitude and longitude
        chose it rather than the station's name.
    """
    if options.station is not None and len(across) == 1:
        station = found.get("station", found["height"][across[0]])
        names = [
            (n.decode() if isinstance(n, bytes) else str(n)).strip() for n in station.values.ravel()
        ]
        if str(options.station) not in names:
            raise fail(
                f"site.station: it has no '{options.station}'. It has {labels.listed(names)}."
            )
        return {across[0]: names.index(str(options.station))}, False
    if not {"latitude", "longitude"} <= found.keys():
        raise fail(
            f"its waves vary along {labels.listed(across)}. Set site.station, or cut out one point."
        )
    north, east = (
        each.isel({name: 0 for name in each.dims if name not in across})
        for each in xr.broadcast(found["latitude"], found["longitude"])
    )
    if set(north.dims) != set(across):
        raise fail(f"its waves vary along {labels.listed(across)}. Cut out one series.")
    wet = wet.any([name for name in wet.dims if name not in across]).transpose(*north.dims)
    index = nearest(
        north.values.ravel(), east.values.ravel(), wet.values.ravel(), options, notes, fail
    )
    return dict(zip(north.dims, np.unravel_index(index, north.shape), strict=True)), True


def _entries(data: xr.Dataset, path: Path, options: Options, fail: Fail) -> Entries:
    data, notes = _own_flags(data), list[str]()
    meanings = {_known(str(name), values).meaning for name, values in data.variables.items()}
    bulk = options.height_column or ("height" in meanings and meanings & set(labels.PERIODS))
    if not bulk and (moments := with_moments(data, fail)) is not None:
        data, notes = moments, [MOMENTS]
    names = list(map(str, data.variables))

    def filled(place: int) -> bool:
        values = data[names[place]]
        return bool(
            values.ndim and values.dtype.kind in "iuf" and _with_waves(values, values.dims[0]).any()
        )

    known = [_known(name, data.variables[name]) for name in names]
    chosen = roles(names, known, options, notes, fail, filled)
    found = {role: data[names[place]] for role, place in chosen.places.items()}
    stated = {role: good or _passing(found[role]) for role, good in chosen.flags.items()}
    chosen = chosen._replace(flags=stated)
    height = found["height"]
    clocks = [
        found.get("time"),
        *(data[name] for name in height.dims if data[name].dtype.kind in "MO"),
        *(data[name] for name in names if data[name].dtype.kind == "M"),
    ]
    clock = next(
        (c for c in clocks if c is not None and c.ndim == 1 and c.dims[0] in height.dims), None
    )
    if clock is None and height.ndim != 1:
        raise fail(f"no time is recognised among {labels.listed(names)}. Set site.time_column.")
    along = (height if clock is None else clock).dims[0]
    if height.sizes[along] > MAX_FILE_BYTES // 24:
        raise fail(
            f"it unpacks to more than the limit of {MAX_FILE_BYTES / 1e6:.0f} MB. Cut it down."
        )
    across = [
        name for name, size in height.sizes.items() if size > 1 and name not in (along, "expver")
    ]
    wet = _with_waves(height, along) if across else height
    placed = {
        name
        for role in ("latitude", "longitude", "station")
        if role in found
        for name in found[role].dims
    }
    # A mooring has its waves at one level of its depths.
    across = [
        n for n in across if n in placed or wet.any([o for o in wet.dims if o != n]).sum() != 1
    ]
    point, located = _point(found, wet, across, options, notes, fail) if across else ({}, False)

    def series(values: Any) -> np.ndarray:
        values = values.isel(point, missing_dims="ignore").astype(float)
        # ERA5 has each time under one of its versions.
        return (
            values.max([name for name in values.dims if name != along])
            .broadcast_like(data[along])
            .values
        )

    columns: dict[str, np.ndarray] = {
        role: series(found[role]) for role in ("height", "period", *chosen.flags)
    }
    columns = chosen.converted(columns, str(height.attrs.get("units", "")), options, notes, fail)
    if "station" in found and found["station"].dims == (along,):
        columns["station"] = found["station"].values.astype(str).astype(object)
    if clock is not None and clock.dtype.kind == "M":
        columns["hours"] = times.hours(clock.values)
    elif clock is not None and hasattr(clock.values[0], "calendar"):
        columns["hours"] = netCDF4.date2num(clock.values, "hours since 1970-01-01").astype(float)
    columns["line"] = np.arange(height.sizes[along]) + 1
    return Entries(
        path=path,
        kind="time series",
        columns=columns,
        notes=notes,
        error=lambda text, line: InputError(f"{path}, record {line}: {text}"),
        period_kind=chosen.period_kind,
        located=located,
    )


def read_netcdf(path: Path, contents: bytes, options: Options) -> Entries:
    """Fill values and scale factors are applied as the file says."""

    def fail(message: str) -> InputError:
        return InputError(f"{path}: {message}")

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            netCDF4.Dataset("waves", memory=contents) as file,
        ):
            data = xr.open_dataset(xr.backends.NetCDF4DataStore(file), decode_timedelta=False)
            return _entries(data, path, options, fail)
    except InputError:
        raise
    except Exception:  # a damaged file fails in many ways, all with the same remedy
        raise fail(
            "it is not a readable NetCDF file of waves. Copy it again, or save it as CSV."
        ) from None
