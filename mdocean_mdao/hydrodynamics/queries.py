"""Coefficients, their convergence and the flow, for a case and any periods."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, CaseLike, as_case, override
from ..case.built import built_values
from ..core.plan import Plan
from ..core.site import Site
from ..errors import InputError
from ..files import replacing
from . import device, fields, meem
from .accuracy import modes_of
from .component import solver
from .device import wetted_and_water
from .layouts import whole_device

HULL_COLUMNS = ("depth", "spar_diameter", "float_diameter", "float_draft")
_PAIRS = ("ff", "fs", "ss")
_SURGE_PITCH = {"11": (0, 0), "15": (0, 1), "55": (1, 1)}


def solve(case: Case, omega: ArrayLike) -> meem.Coefficients:
    """The coefficients at frequencies in rad/s, by the case's method."""
    return solver(Plan(case, site=Site(case).at(np.asarray(omega, float)))).alone()


def locked(case: Case, omega: np.ndarray) -> device.Bending:
    """The coefficients of surge, pitch and the cuts, with complex forces."""
    resolution = device.Resolution(modes_of(case), case.hydro.steps, case.hydro.frequency_step)
    wetted, water = wetted_and_water(built_values(case))
    mass, damping, force = device.bending_coefficients(wetted, water, omega, resolution)
    return device.Bending(mass[0], damping[0], force[0] @ [1, 1j])


def coefficients(
    case: CaseLike, periods: Sequence[float] | None = None, surge: bool = False
) -> dict[str, np.ndarray]:
    """Added mass, radiation damping and wave excitation, for the time factor exp(+i omega t).

    Args:
        case: The hull, the water and `hydro.method`.
        periods: In s; by default those that the model uses.
        surge: Whether to add the locked device's surge (1) and pitch about the waterline (5).

    Returns:
        Columns of A (kg), B (N s/m) and X (N for each metre of amplitude) for the heave of the
            float (f) and the spar (s). Pitch adds a factor of m for each index.

    Raises:
        InputError: A period lies outside `hydro.file`.
        ConvergenceError: The solution is not finite.
    """
    case = as_case(case)
    period = np.asarray(
        2 * np.pi / np.sort(Site(case).omega)[::-1] if periods is None else periods, float
    )
    found, inputs = solve(case, 2 * np.pi / period), case.inputs()
    table = {name: np.full(period.size, inputs[name]) for name in HULL_COLUMNS} | {"period": period}
    for letter, matrix in (("A", found.added_mass), ("B", found.radiation_damping)):
        table |= {f"{letter}_{pair}": column for pair, column in zip(_PAIRS, matrix.T, strict=True)}
    for body, force in zip("fs", found.excitation.T, strict=True):
        table |= {f"X_{body}_re": force.real, f"X_{body}_im": force.imag}
    if surge:
        mass, damping, forces = locked(case, 2 * np.pi / period)
        for letter, matrix in (("A", mass), ("B", damping)):
            table |= {f"{letter}_{pair}": matrix[:, i, j] for pair, (i, j) in _SURGE_PITCH.items()}
        for mode, force in zip("15", forces.T, strict=False):
            table |= {f"X_{mode}_re": force.real, f"X_{mode}_im": force.imag}
    return table


def peak_errors(table: dict[str, np.ndarray], reference: dict[str, np.ndarray]) -> dict[str, float]:
    """Each coefficient's largest difference from a reference, over the reference's peak."""

    def value(columns: dict[str, np.ndarray], name: str) -> np.ndarray:
        return (
            columns[name] if name in columns else columns[f"{name}_re"] + 1j * columns[f"{name}_im"]
        )

    errors = {}
    for name in (
        n.removesuffix("_re") for n in reference if n[:2] in ("A_", "B_", "X_") and n[-3:] != "_im"
    ):
        ours, theirs = value(table, name), value(reference, name)
        errors[name] = float(abs(ours - theirs).max() / (abs(theirs).max() or 1))
    return errors


def convergence(case: CaseLike, periods: Sequence[float] | None = None) -> dict[str, np.ndarray]:
    """The truncation error of the heave coefficients.

    Args:
        case: The hull and the water.
        periods: In s; by default those that the model uses.

    Returns:
        Columns of errors in percent of each coefficient's peak, for half, all and twice the case's
            modes and steps. The last row is the reference, with up to four times as many.

    Raises:
        InputError: The coefficients come from a file.
    """
    if (case := as_case(case)).hydro.method == "file":
        raise InputError('A file has no truncation to converge. Use hydro.method = "meem".')
    levels = [
        (
            int(np.clip(modes_of(case) * factor, 8, 1600)),
            int(np.clip(case.hydro.steps * factor, 1, 16)),
        )
        for factor in (0.5, 1, 2, 4)
    ]
    tables = [
        coefficients(override(case, {"hydro.modes": m, "hydro.steps": s}), periods)
        for m, s in levels
    ]
    errors = [peak_errors(table, tables[-1]) for table in tables]
    sizes = dict(zip(("modes", "steps"), np.array(levels).T, strict=True))
    return sizes | {name: np.array([100 * row[name] for row in errors]) for name in errors[0]}


def write_netcdf(path: Path, case: Case, table: dict[str, np.ndarray]) -> None:
    """Save `coefficients` in Capytaine's layout and time convention, which `hydro.file` reads."""
    import xarray as xr

    def matrix(letter: str, units: str) -> tuple:
        values = [[table[f"{letter}_{_PAIRS[i + j]}"] for i in range(2)] for j in range(2)]
        return ("omega", "influenced_dof", "radiating_dof"), np.transpose(values), {"units": units}

    force = [
        [sign * table[f"X_{body}_{part}"] for body in "fs"]
        for part, sign in (("re", 1), ("im", -1))
    ]
    bodies, site = ["float__Heave", "spar__Heave"], case.site
    data = xr.Dataset(
        {
            "added_mass": matrix("A", "kg"),
            "radiation_damping": matrix("B", "N s/m"),
            "excitation_force": (("complex", "influenced_dof", "omega"), force, {"units": "N/m"}),
        },
        {
            "omega": ("omega", 2 * np.pi / table["period"], {"units": "rad/s"}),
            "period": ("omega", table["period"], {"units": "s"}),
            "influenced_dof": bodies,
            "radiating_dof": bodies,
            "complex": ["re", "im"],
            "rho": site.water_density,
            "g": site.gravity,
            "water_depth": site.depth,
        },
        {"time_factor": "exp(-i omega t)", "method": case.hydro.method, "format": 1},
    )
    with replacing(path) as temporary:
        data.to_netcdf(temporary)


def flow_fields(
    case: CaseLike, period: float, r: ArrayLike, z: ArrayLike, body: str = "float"
) -> fields.Fields:
    """The flow around the device when one body heaves at 1 m/s, by the `meem` method.

    Args:
        case: The hull and the water.
        period: In s.
        r: The points' distances from the axis, in m.
        z: Their heights over still water, in m.
        body: "float" or "spar".

    Returns:
        Complex amplitudes of the potential (m^2/s) and the velocity (m/s), masked inside the hull.

    Raises:
        InputError: The body or the period is bad.
    """
    if body not in ("float", "spar") or not 0 < period < np.inf:
        raise InputError(
            'body must be "float" or "spar", and the period a positive number of seconds.'
        )
    case = as_case(case)
    wetted, water = wetted_and_water(built_values(case))
    hull, omega = wetted.hull(), 2 * np.pi / period
    wide_plate = hull.plate_diameter > hull.float_diameter
    layout = whole_device(hull, water.depth, case.hydro.steps, wide_plate)
    points = np.asarray(r), np.asarray(z)
    return fields.fields(layout, water, omega, modes_of(case), int(body == "spar"), *points)
