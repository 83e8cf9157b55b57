"""A case folder for WEC-Sim 6: what BEMIO reads, and the input file."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.result import Result
from ..analysis.states import sea_states
from ..case import Case
from ..devices import Body, bodies_of
from ..files import replacing, write_text
from ..readers.waves.spectra import to_energy_period
from . import hulls, six_dof
from .device import exports_of

COEFFICIENTS = "hydrodynamics.nc"
NOTES = [
    "The files for WEC-Sim have not been run in WEC-Sim. Run bemio.m first, and look at its plots.",
    'To mesh the spar for Capytaine, use method="direct". Its default gives 40% of a thin '
    "plate's added mass.",
]
_BEMIO = f"""hydro = readCAPYTAINE(struct(), fullfile(pwd, '{COEFFICIENTS}'));
hydro = radiationIRF(hydro, 60, [], [], [], []);
hydro = radiationIRFSS(hydro, [], []);
hydro = excitationIRF(hydro, 157, [], [], [], []);
hydro.file = 'hydrodynamics';
writeBEMIOH5(hydro)
plotBEMIO(hydro)
"""
_LARGEST_STEP = 0.01  # s; the coupling to MoorDyn, and the end stops, need a short one


def assignment(name: str, value: Any, remark: str = "") -> str:
    """Write a MATLAB assignment of a text, a number or a row of numbers, with any remark."""
    if isinstance(value, str):
        text = f"'{value}'"
    elif np.ndim(value):
        text = "[" + " ".join(f"{number:.7g}" for number in np.ravel(value)) + "]"
    else:
        text = f"{value:.7g}"
    comment = f"  % {remark}" if remark else ""
    return f"{name} = {text};{comment}"


def _hydrostatics(name: str, body: Body, folder: Path, weight_density: float) -> list[Path]:
    """BEMIO looks for these beside the coefficients. They are in Nemoh's form."""
    centres = [(0, 0), (0, 0), (six_dof.buoyancy_centre(body), body.inertia()[1])]
    lines = [f"XF = {buoyancy:7.4f} - XG = {gravity:7.4f} " for buoyancy, gravity in centres]
    rows = (" ".join(f"{x:.6E}" for x in row) for row in six_dof.stiffness(body, weight_density))
    files = [folder / f"Hydrostatics{name}.dat", folder / f"KH{name}.dat"]
    write_text(files[0], "\n".join([*lines, f"Displacement = {body.volume:.6E}"]))
    write_text(files[1], "\n".join([*rows, ""]))
    return files


def _drag(case: Case, name: str, body: Body) -> tuple[list[float], list[float]]:
    """Give a body's drag coefficients and areas, in WEC-Sim's six degrees of freedom.

    The area for roll and pitch is the third moment of the areas about the axis, in m^5. It includes
    the coefficients, because the bottom and the side have different ones.
    """
    radii, heights = np.array(body.corners, float).T
    heights = np.minimum(heights, 0)
    _, centre, _ = body.inertia()

    # Cut the wetted outline into strips. Only those that rise face the flow from the side.
    edges = np.linspace(heights[:-1], heights[1:], 201)
    rises = np.maximum(np.diff(edges, axis=0), 0)
    strip_areas = 2 * np.linspace(radii[:-1], radii[1:], 200) * rises
    arms = abs((edges[1:] + edges[:-1]) / 2 - centre)

    heave_drag = exports_of(case).heave_drag(case)[name]
    side_drag = case.drag.side_coefficient
    rim = radii.max()
    hole = radii.min()
    side_area = strip_areas.sum()
    plan_area = np.pi * (rim**2 - hole**2)
    turning = heave_drag * 8 / 15 * (rim**5 - hole**5) + side_drag * (strip_areas * arms**3).sum()
    coefficients = [side_drag, side_drag, heave_drag, 1, 1, 0]
    return coefficients, [side_area, side_area, plan_area, turning, turning, 0]


def _pto(case: Case, sea: Mapping[str, Any]) -> Iterator[str]:
    """Yield the PTO, with the gains in one row of `sea_states`, and its end stops.

    WEC-Sim's PTO takes no negative spring, so a damper of the same impedance stands in for one.
    """
    damping = sea["effective_damping"]
    spring = sea["effective_stiffness"]
    force = case.design.max_force
    yield "pto(1) = ptoClass('PTO1');"
    yield assignment("pto(1).location", [0, 0, 0])
    yield f"% The model's controller in this sea: {damping:.5g} N s/m and {spring:.5g} N/m,"
    yield f"% with the force limited to {force:.5g} N. WEC-Sim's PTO block has no such limit."
    if spring < 0:
        yield "% It takes no negative stiffness either, so this damper will give less power."
        damping = np.hypot(damping, spring * sea["te"] / (2 * np.pi))
        spring = 0
    yield assignment("pto(1).damping", damping, "N s/m")
    yield assignment("pto(1).stiffness", spring, "N/m")
    stop_stiffness = exports_of(case).stop_stiffness(case)
    for side, sign in (("upper", 1), ("lower", -1)):
        yield assignment(f"pto(1).hardStops.{side}LimitSpecify", "on")
        yield assignment(f"pto(1).hardStops.{side}LimitBound", sign * case["design.stroke"], "m")
        yield assignment(f"pto(1).hardStops.{side}LimitStiffness", stop_stiffness, "N/m")


def _input_file(result: Result, bodies: Mapping[str, Body], title: str) -> Iterator[str]:
    case, table = result.case, sea_states(result.case)
    best = int(np.argmax(table["probability"] * table["power"]))
    sea, gamma = {name: column[best] for name, column in table.items()}, case.waves.peak_enhancement
    yield f"%% From mdocean, for {title}. It has not been run in WEC-Sim."
    yield "simu = simulationClass();"
    model = "start from WEC-Sim's RM3 example, or from its MoorDyn application"
    yield assignment("simu.simMechanicsFile", "device.slx", f"yours to draw: {model}")
    settings = {"rampTime": 100, "endTime": 1200, "dt": _LARGEST_STEP, "b2b": len(bodies) - 1}
    for name, value in (settings | {"rho": case.site.water_density}).items():
        yield assignment(f"simu.{name}", value)
    yield assignment("simu.gravity", case.site.gravity)
    yield "\n%% The sea state that gives the most energy in a year"
    yield "waves = waveClass('irregular');"
    yield assignment("waves.height", sea["hs"], "significant, m")
    yield assignment("waves.period", sea["te"] / to_energy_period("peak", gamma, []), "peak, s")
    yield assignment("waves.spectrumType", "JS")
    yield assignment("waves.gamma", gamma)
    yield assignment("waves.phaseSeed", 1)
    for number, (name, body) in enumerate(bodies.items(), 1):
        mass, _, inertia = body.inertia()
        coefficients, areas = _drag(case, name, body)
        yield f"\n%% The {name}"
        yield f"body({number}) = bodyClass('hydrodynamics.h5');"
        yield assignment(f"body({number}).geometryFile", f"{name}_about_cg.stl")
        yield assignment(f"body({number}).mass", mass, "kg, with ballast")
        yield assignment(f"body({number}).inertia", inertia, "kg m^2, about the centre of gravity")
        yield assignment(f"body({number}).quadDrag.cd", coefficients)
        yield assignment(f"body({number}).quadDrag.area", areas, "m^2, and m^5 for rotations")
    yield "\n%% The power take-off, and what holds the device"
    yield from _pto(case, sea)
    yield from exports_of(case).holding(result)


def write(result: Result, folder: Path, title: str) -> list[Path]:
    """All but the moorings' file and the Simulink model."""
    site, bodies = result.case.site, bodies_of(result.case, result.results)
    files = [folder / name for name in (COEFFICIENTS, "bemio.m", "wecSimInputFile.m")]
    with replacing(files[0]) as temporary:
        six_dof.dataset(result.case, bodies).to_netcdf(temporary, format="NETCDF3_64BIT")
    write_text(files[1], _BEMIO)
    write_text(files[2], "\n".join([*_input_file(result, bodies, title), ""]))
    for index, (name, body) in enumerate(bodies.items()):
        number = f"_{index}" * (len(bodies) > 1)
        files += _hydrostatics(number, body, folder, site.water_density * site.gravity)
        files.append(folder / f"{name}_about_cg.stl")
        hulls.write_stl(files[-1], hulls.mesh(body.corners) - [0, 0, body.inertia()[1]])
    return files
