"""The two hulls as meshes, with their masses. SI units; z is up from the still water."""

import json
from pathlib import Path

import jax.numpy as jnp
import meshio
import numpy as np

from ..analysis.result import Result
from ..case.dimensions import Outline, dimensions
from ..case.schema import FORMAT
from ..core.signature import call
from ..files import replacing, write_text
from ..geometry.hydrostatics import Steel, disc, float_plan_area, weights

_SECTORS = 48


def _profiles(o: Outline) -> dict[str, list[tuple[float, float]]]:
    """Corners (radius, z) from the lowest inner one, round the outside to the top and back in."""
    d, spar, outer = dimensions(o), o.spar_diameter / 2, o.float_diameter / 2
    inner, plate, keel = d.float_inner_diameter / 2, d.plate_diameter / 2, -d.spar_draft
    deck, top, shelf = d.float_height - o.float_draft, keel + o.spar_height, keel + d.plate_height
    bottom = [
        (inner, -o.float_draft),
        (d.float_flat_diameter / 2, -o.float_draft),
        (outer, -d.float_rim_draft),
    ]
    return {
        "float": [*bottom, (outer, 0), (outer, deck), (inner, deck), (inner, 0), bottom[0]],
        "spar": [
            (0, keel),
            (plate, keel),
            (plate, shelf),
            (spar, shelf),
            (spar, 0),
            (spar, top),
            (0, top),
        ],
    }


def _panels(corners: list[tuple[float, float]]) -> np.ndarray:
    """As [panel, corner, xyz], anticlockwise from outside. Their areas in plan are the circles'."""
    ends, turn = np.array(corners), 2 * np.pi / _SECTORS
    counts = np.ceil(np.hypot(*np.diff(ends, axis=0).T) / (turn * ends[:, 0].max() * 0.6)).astype(
        int
    )
    sides = (
        np.linspace(a, b, n, endpoint=False)
        for a, b, n in zip(ends, ends[1:], counts, strict=False)
    )
    r, z = np.vstack([*sides, ends[-1]]).T[..., None]
    around = (
        r * np.sqrt(turn / np.sin(turn)) * np.exp(1j * turn * (np.arange(_SECTORS + 1) % _SECTORS))
    )
    grid = np.stack([around.real, around.imag, z + 0 * around.real], axis=-1)
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(
        -1, 4, 3
    )


def _write_stl(path: Path, panels: np.ndarray) -> None:
    triangles = panels[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    triangles = triangles[np.cross(*np.diff(triangles, axis=1).swapaxes(0, 1)).any(axis=1)]
    cells = np.arange(3 * len(triangles)).reshape(-1, 3)
    with replacing(path) as temporary:
        meshio.Mesh(triangles.reshape(-1, 3), [("triangle", cells)]).write(temporary, binary=False)


def _write_gdf(path: Path, panels: np.ndarray, title: str, gravity: float) -> None:
    wetted = panels[panels[..., 2].mean(axis=1) < 0]
    head = [
        title.encode("ascii", "replace").decode()[:72],
        f"1.0 {gravity:g}",
        "0 0",
        str(len(wetted)),
    ]
    corners = (" ".join(f"{value:.6f}" for value in corner) for corner in wetted.reshape(-1, 3))
    write_text(path, "\n".join([*head, *corners, ""]))


def write(result: Result, folder: Path, title: str) -> list[Path]:
    """STL holds a whole hull, and GDF its wetted part. Masses include the ballast."""
    values, site, files = result.case.inputs() | result.results, result.case.site, []
    o, density = call(Outline, values), jnp.asarray(site.water_density)
    layers = weights(o, call(Steel, values), density)
    planes, bodies = (float_plan_area(o), disc(o.spar_diameter)), {}
    for (name, corners), parts, plane in zip(_profiles(o).items(), layers, planes, strict=True):
        files += [folder / f"{name}.stl", folder / f"{name}.gdf"]
        _write_stl(files[-2], panels := _panels(corners))
        _write_gdf(files[-1], panels, f"{name}, {title}", site.gravity)
        mass, moment, inertia = parts.moments().tolist()
        tilting = inertia - moment**2 / mass
        bodies[name] = {
            "mass": mass,
            "centre_of_gravity": [0.0, 0.0, moment / mass],
            "inertia": [tilting, tilting, float(2 * parts.mass @ parts.spread)],
            "volume": values[f"{name}_displacement"] / site.water_density,
            "waterplane": float(plane),
        }
    about = "SI units; z is up from the water. Inertias are about the centre of gravity."
    head = {
        "format": FORMAT,
        "name": result.site["name"],
        "about": about,
        "water_density": site.water_density,
    }
    write_text(path := folder / "bodies.json", json.dumps(head | bodies, indent=2) + "\n")
    return [*files, path]
