"""Read heave coefficients from Capytaine's NetCDF files and WAMIT's output."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from ..case import Case
from ..case.reading import unknown
from ..errors import InputError
from ..files import checksum, decode, read_bytes


class HullTable(NamedTuple):
    """Coefficients per unit density by rising frequency, with time factor exp(+i omega t)."""

    omega: np.ndarray
    mass: np.ndarray  # [frequency, body, body]
    damping: np.ndarray
    force: np.ndarray  # [frequency, body]
    depth: float | None = None
    waterplane: float | None = None  # the float's, in m^2
    volume: float | None = None  # the float's, in m^3
    gaps: tuple[float, ...] = ()  # frequencies at which the file has no values

    def at(self, omega: np.ndarray, name: str) -> dict[str, np.ndarray]:
        """Interpolated (ff, fs, ss) matrices and (f, s) forces. A spar that is absent has zeros."""
        edges = np.concatenate([[0], self.omega, [np.inf]])
        for gap in self.gaps:
            before, after = edges[np.searchsorted(edges, gap) + np.array([-1, 0])]
            if ((omega > before * (1 + 1e-5)) & (omega < after * (1 - 1e-5))).any():
                raise InputError(
                    f"hydro.file: {name} has no value at {2 * np.pi / gap:.4g} s, which is needed. "
                    "Compute that period again, or remove it."
                )
        low, high = self.omega[[0, -1]] * (1 - 1e-5, 1 + 1e-5)
        if omega.min() < low or omega.max() > high:
            have, need = (
                2 * np.pi / np.array(w) for w in ((high, low), (omega.max(), omega.min()))
            )
            raise InputError(
                f"hydro.file: {name} covers periods from {have[0]:.4g} to "
                f"{have[1]:.4g} s, but the waves and "
                f"storms need {need[0]:.4g} to {need[1]:.4g} s. "
                "Extrapolating would invent coefficients; "
                "compute those periods too."
            )
        absent = 2 - self.force.shape[1]

        def curve(values: np.ndarray) -> np.ndarray:
            values = np.pad(values, [(0, 0)] + [(0, absent)] * (values.ndim - 1))
            if values.ndim == 3:
                values = (values + values.swapaxes(1, 2))[:, [0, 0, 1], [0, 1, 1]] / 2
            return CubicSpline(self.omega, values)(omega)

        return {
            "masses": curve(self.mass),
            "dampings": curve(self.damping),
            "forces": curve(self.force),
        }


def files_of(path: Path) -> list[Path]:
    """The files that are read when `hydro.file` names this one."""
    if path.suffix not in (".1", ".2", ".3"):
        return [path]
    haskind = path.with_suffix(".2").exists() and not path.with_suffix(".3").exists()
    return [path.with_suffix(".1"), path.with_suffix(".2" if haskind else ".3")]


def stamps(case: Case) -> list[str]:
    """What changes when a case's hull files do."""
    return [checksum(path) for path in files_of(Path(str(case.hydro.file))) if path.exists()]


def _bodies(case: Case, known: list, usual: dict[str, list]) -> list:
    """The heave of the float, and of the spar if that moves by itself."""
    chosen = []
    count = 1 if case.control.fixed_spar else len(case.device_keys.heave_modes)
    for body in ("float", "spar")[:count]:
        key, asked = f"hydro.{body}_dof", case[f"hydro.{body}_dof"]
        if asked is not None and asked not in known:
            raise InputError(f"{key}: {unknown('motion', str(asked), map(str, known))}")
        found = [asked] if asked is not None else [name for name in usual[body] if name in known]
        if len(found) != 1 or found[0] in chosen:
            raise InputError(
                f"{case.hydro.file} does not say which motion is the "
                f"{body}'s heave. Set {key} to one of "
                f"{', '.join(map(str, known))}; for a file of one "
                "body, set control.fixed_spar = true."
            )
        chosen.append(found[0])
    return chosen


def _capytaine(case: Case, path: Path) -> HullTable:
    import xarray as xr

    read_bytes(path)
    data: Any = xr.load_dataset(path)
    known = [str(name) for name in data["radiating_dof"].values]
    heaves = [name for name in known if "heave" in name.lower()]
    usual = {body: [name for name in heaves if body in name.lower()] for body in ("float", "spar")}
    bodies = _bodies(case, known, usual | ({"float": heaves} if len(heaves) == 1 else {}))
    data = data.sel(radiating_dof=bodies, influenced_dof=bodies)
    if "wave_direction" in data.dims:  # heave of a body of revolution is the same in all
        data = data.isel(wave_direction=int(np.abs(data["wave_direction"].values).argmin()))
    axes = (*data["omega"].dims, "influenced_dof", "radiating_dof")
    data = data.squeeze([d for d in data.dims if d not in axes and data.sizes[d] == 1])
    if "excitation_force" in data:
        force = data["excitation_force"]
    else:
        force = data["diffraction_force"] + data["Froude_Krylov_force"]
    force = force.sel(complex="re") - 1j * force.sel(complex="im")  # Capytaine's is exp(-i omega t)
    density, area = float(data["rho"]), None
    if "hydrostatic_stiffness" in data:
        area = float(data["hydrostatic_stiffness"][0, 0]) / (density * float(data["g"]))
    return HullTable(
        data["omega"].values,
        data["added_mass"].transpose(*axes).values / density,
        data["radiation_damping"].transpose(*axes).values / density,
        force.transpose(*axes[:2]).values / density,
        float(data["water_depth"]) if "water_depth" in data.coords else None,
        area,
        _volume(data, bodies[0], density),
    )


def _volume(data: Any, heave: str, density: float) -> float | None:
    """A floating body weighs what it displaces, unless the file gives that itself."""
    alone = "__" not in heave and data.sizes["radiating_dof"] == 1
    for name, scale in (("disp_volume", 1), ("disp_mass", density)) if alone else ():
        if name in data and data[name].size == 1:
            return data[name].item() / scale
    return float(data["inertia_matrix"][0, 0]) / density if "inertia_matrix" in data else None


def _numbers(line: str) -> list[float]:
    try:
        return [float(cell) for cell in line.lower().replace("d", "e").split()]
    except ValueError:
        return []


def _wamit_rows(path: Path, width: int) -> list[list[float]]:
    rows: list[list[float]] = []
    for number, line in enumerate(decode(read_bytes(path), path).split("\n"), 1):
        row = _numbers(line)
        if len(row) == width and np.isfinite(row).all():
            rows.append(row)
        elif line.strip() and (row[0] > 0 if row else rows):  # limits have a period of 0 or -1
            raise InputError(
                f"{path}, row {number}: {width} numbers were expected. Use WAMIT's file as it is."
            )
    return rows


def _wamit_listing(text: str) -> tuple[list, list]:
    """The rows of the .1 and .3 files, from the .out file."""
    radiation, excitation, period, heading, section = [], [], 0.0, 0.0, ""
    for line in text.split("\n"):
        row = _numbers(line)
        if found := re.search(r"Wave period(?: \(sec\))? *= *(\S+)", line):
            period = (_numbers(found[1]) or [0.0])[0]
        elif found := re.search(r"Wave Heading \(deg\) *: *(\S+)", line):
            heading = float(found[1])
        elif re.search(r"[A-Z]{4,}[ -][A-Z]{4,}", line):
            section = line
        elif "ADDED-MASS" in section and len(row) == 4:
            radiation.append([period, *row])
        elif "EXCITING FORCES" in section and len(row) == 3:
            excitation.append([period, heading, *row])
    return radiation, excitation


def _wamit(case: Case, path: Path) -> HullTable:
    length, text = case.hydro.wamit_length, ""
    if path.suffix.lower() == ".out":
        text = decode(read_bytes(path), path)
        radiation, excitation = _wamit_listing(text)
        if found := re.search(r"Length scale: *(\S+)", text):
            length = float(found[1])
    else:
        masses, forces = files_of(path)
        radiation, excitation = _wamit_rows(masses, 5), _wamit_rows(forces, 7)
    heading = min((row[1] for row in excitation), key=abs)
    if not radiation:
        raise KeyError("added masses")
    bodies = _bodies(case, sorted({int(row[1]) for row in radiation}), {"float": [3], "spar": [9]})
    matrix = {tuple(row[:3]): row[3:] for row in radiation}
    vector = {
        (t, i): size * np.exp(1j * np.radians(phase))
        for t, b, i, size, phase, *_ in excitation
        if b == heading
    }
    periods = sorted({row[0] for row in radiation if row[0] > 0})
    pairs = (
        np.array([[[matrix[t, i, j] for j in bodies] for i in bodies] for t in periods]) * length**3
    )
    force = (
        np.array([[vector[t, i] for i in bodies] for t in periods]) * case.site.gravity * length**2
    )
    readings = {
        name: HullTable(omega, pairs[..., 0], pairs[..., 1] * omega[:, None, None], force)
        for name, omega in (
            ("period", 2 * np.pi / np.array(periods)),
            ("frequency", np.array(periods)),
        )
    }
    if text:
        depth = re.search(r"Water depth: *(inf|[\d.E+]+)", text, re.IGNORECASE)
        areas = [
            *re.findall(r"C\(3,3\),C\(3,4\),C\(3,5\): *(\S+)", text)[(bodies[0] - 1) // 6 :],
            None,
        ]
        volumes = re.findall(r"Volumes \(VOLX,VOLY,VOLZ\): *\S+ +\S+ +(\S+)", text)
        return readings["period"]._replace(
            depth=depth and float(depth[1]),
            waterplane=areas[0] and float(areas[0]) * length**2,
            volume=next(map(float, volumes[(bodies[0] - 1) // 6 :]), None),
        )
    as_periods, as_frequencies = (
        _haskind_misfit(each, case.site.gravity) for each in readings.values()
    )
    if not case.hydro.wamit_first_column and as_periods > as_frequencies + 1:
        raise InputError(
            f"hydro.file: the first column of {path} seems to be in rad/s "
            "(IPEROUT = 2), since only "
            "then does its damping match its forces. Set "
            'hydro.wamit_first_column = "frequency" or "period".'
        )
    return readings[case.hydro.wamit_first_column or "period"]


def _haskind_misfit(table: HullTable, gravity: float) -> float:
    """How far the float's damping is from what its force implies in deep water, in logarithms."""
    implied = table.omega**3 * abs(table.force[:, 0]) ** 2 / (2 * gravity**3)
    return float(np.median(abs(np.log((abs(table.damping[:, 0, 0]) + 1e-30) / (implied + 1e-30)))))


def read_hull(case: Case) -> HullTable:
    """The table that `hydro.file` names."""
    path = Path(str(case.hydro.file))
    wamit = path.suffix.lower() in (".1", ".2", ".3", ".out")
    try:
        table = (_wamit if wamit else _capytaine)(case, path)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError) as error:
        lacks = (
            f" (it lacks {str(error).splitlines()[0][:60]})" if isinstance(error, KeyError) else ""
        )
        raise InputError(
            f"hydro.file: {path} is not a whole {'WAMIT' if wamit else 'Capytaine'} "
            f"result{lacks}. Give a Capytaine "
            ".nc or a WAMIT .1 or .out file with radiation and "
            "diffraction, for one depth and density."
        ) from None
    omega, first = np.unique(table.omega, return_index=True)
    kept = first[(omega > 0) & np.isfinite(omega)]
    whole = np.all(
        [np.isfinite(part[kept]).all(axis=tuple(range(1, part.ndim))) for part in table[1:4]],
        axis=0,
    )
    parts = (part[kept[whole]] for part in table[:4])
    table = HullTable._make(
        [*parts, table.depth, table.waterplane, table.volume, tuple(table.omega[kept[~whole]])]
    )
    if case.hydro.time_factor == ("exp(-iwt)" if wamit else "exp(+iwt)"):
        table = table._replace(force=table.force.conj())
    if table.omega.size < 2:
        raise InputError(f"hydro.file: {path} has fewer than two frequencies. Compute more.")
    return table


def _length_scale(case: Case, table: HullTable, area: float) -> list[str]:
    """WAMIT's numeric files do not state their ULEN. Forces go as its square, damping as its cube.

    Two laws show a wrong one: a long wave's force is hydrostatic, and the force gives the damping
    by Haskind's relation, here in deep water.
    """
    if Path(str(case.hydro.file)).suffix not in (".1", ".2", ".3"):
        return []
    omega, g, force, damping = (
        table.omega,
        case.site.gravity,
        abs(table.force[:, 0]),
        table.damping[:, 0, 0],
    )
    ratios = []
    if omega[0] ** 2 * case.design.float_diameter < 0.25 * g and force[0] > 0:
        ratio = np.sqrt(g * area / force[0])
        ratios += [ratio] * (not 0.8 < ratio < 1.4)
    deep = (omega**2 * case.site.depth > 2 * g) & (damping > 0.3 * damping.max()) & (force > 0)
    if deep.any():
        ratio = np.median(2 * g**3 * damping[deep] / (omega**3 * force**2)[deep])
        ratios += [ratio] * (not 0.7 < ratio < 1.4)
    return [
        "The forces in hydro.file do not fit its damping or the float's waterplane. If WAMIT's "
        f"ULEN was about {case.hydro.wamit_length * ratio:.2g} m, set hydro.wamit_length to it."
        for ratio in ratios[:1]
    ]


def mismatches(
    case: Case, omega: np.ndarray | None = None, volume: float | None = None
) -> list[str]:
    """Warnings where the file is for another sea or hull, or unsound at the frequencies in use.

    `volume` is what the case's float displaces.
    """
    table, design, found = read_hull(case), case.design, []
    if table.depth is not None and abs(table.depth / case.site.depth - 1) > 0.02:
        found.append(
            f"hydro.file is for a depth of {table.depth:g} m, but "
            f"site.depth is {case.site.depth:g} m."
        )
    hole = 0 if case.device_keys.column_moves_with_float else design.spar_diameter
    area = np.pi / 4 * (design.float_diameter**2 - hole**2)
    if table.waterplane is not None and abs(table.waterplane / area - 1) > 0.05:
        found.append(
            f"The float in hydro.file has a waterplane of {table.waterplane:.4g} "
            f"m², but the case's has {area:.4g} m². "
            "Mass and stiffness come from the case, so give it the file's dimensions."
        )
    if volume and table.volume and abs(table.volume / volume - 1) > 0.05:
        found.append(
            f"The float in hydro.file displaces {table.volume:.4g} m³, but the case's displaces "
            f"{volume:.4g} m³. Give the case the file's shape, by hull.profile."
        )
    found += _length_scale(case, table, area)
    low, high = np.searchsorted(
        table.omega, (0, np.inf) if omega is None else (omega.min(), omega.max())
    )
    used, own = slice(max(low - 1, 0), high + 1), np.einsum("fii->fi", table.damping)
    if (negative := (own < -0.01 * abs(own).max())[used].any(axis=1)).any():
        periods = ", ".join(
            f"{period:.4g}" for period in 2 * np.pi / table.omega[used][negative][:10]
        )
        found.append(
            f"hydro.file has negative damping at {periods} s, which counts as none and overstates "
            "the power. Remove the irregular frequencies or refine the mesh, and compute it again."
        )
    long = table.force[table.omega**2 * design.float_diameter < 1.5 * case.site.gravity, 0]
    if (
        not case.hydro.time_factor
        and long.size
        and np.median(np.angle(long * np.sign(long.real))) < -0.005
    ):
        found.append(
            "In long waves the force in hydro.file lags the wave, where it "
            "should lead. The file may "
            "hold the conjugate, as WecOptTool's do. Set hydro.time_factor to the file's."
        )
    return found
