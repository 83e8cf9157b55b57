"""The two-body device's finite-element decks, and the rows that set them beside the rules.

The float and the column are meshed as for every device. The damping plate, its girders and the
hub, where the girders meet inside the column, are meshed here. SI units.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...checks.elements import decks, parts
from ...checks.elements.calculix import Deck, Step
from ...checks.elements.decks import Design
from ...checks.elements.device import DeviceElements, Storms
from ...checks.elements.mesh import Mesh, bays, middles
from ...checks.elements.parts import ACROSS, POST, SECTOR, as_column
from ...checks.elements.stresses import BENDING, principal, shear
from ...checks.elements.table import SHEAR_YIELD, Row, Table
from ...geometry import framing as sizes
from ...geometry.framing import Framing
from ...structures.rules.checks import Factored, Loads, Structure, factored, reserves
from ...structures.rules.plate import BUCKLING_FACTOR, SHEAR_SHARE, Loading

_ONE_WAY = 4  # spacings. A shorter bay of skin bends both ways, which so few elements understate


def _add_girder(
    mesh: Mesh, frame: Framing, angle: float, radii: np.ndarray, shares: np.ndarray
) -> None:
    """Add one I girder. Near the axis, the flanges of neighbouring girders merge.

    Args:
        mesh: Where to add it.
        frame: The hull and its scantlings.
        angle: The girder's direction, rad.
        radii: The mesh's lines along the girder, m.
        shares: The mesh's lines up the web, as shares of the local depth.
    """
    wall = frame.hull.column_diameter / 2
    rim = frame.hull.plate_diameter / 2
    height = frame.girder_height
    depths = height * np.interp(radii, [wall, rim], [1, sizes.GIRDER_TIP])
    levels = as_column(depths) * shares - frame.hull.spar_draft

    cells = middles(radii)
    is_outside = cells > wall
    first_outside = np.searchsorted(radii, wall - 1e-9)
    clear_of_wall = abs(np.arange(cells.size) - first_outside + 0.5) > 1
    in_mid_hub = abs(cells / wall - 0.52) < 0.2
    is_read = clear_of_wall & (is_outside | in_mid_hub)
    names = as_column(np.where(is_outside, "girder web", "hub web"))
    web = sizes.GIRDER_WEB * height
    mesh.add(names, as_column(radii), angle, levels, web, as_column(is_read), pooled=True)

    half_width = sizes.GIRDER_FLANGE_WIDTH * depths / 2
    half_angle = np.minimum(half_width / radii, SECTOR / 2 * (1 - 1e-9))
    across = angle + as_column(half_angle) * ACROSS
    flange = sizes.GIRDER_FLANGE * height
    flange_is_read = as_column(is_outside | is_read)
    for edge in (levels[:, :1], levels[:, -1:]):
        mesh.add("girder", as_column(radii), across, edge, flange, flange_is_read, pooled=True)


def _spar_half(design: Design, levels: np.ndarray, rings: np.ndarray) -> Mesh:
    """Mesh the half of the spar on one side of the waves' path, on `parts.column_levels`."""
    frame = design.framing
    panel = frame.plate_panel
    hub_height = frame.girder_height
    wall = frame.hull.column_diameter / 2
    keel = levels[0]
    mesh = Mesh(0.5, design.fineness)
    girders = SECTOR * (np.arange(sizes.GIRDERS // 2) + 0.5)
    about_a_girder = SECTOR * np.array([-15, -7, -1, 0, 1, 7]) / 30
    angles = np.append(as_column(girders) + about_a_girder, np.pi)
    parts.add_column(mesh, frame, design.cap_thickness, angles, levels, rings, hub_height)

    stiffeners = frame.plate_stiffeners()
    radii, mid_bay = bays([wall, *stiffeners])
    bends_one_way = middles(radii) * SECTOR > _ONE_WAY * panel.spacing
    is_read = as_column(mid_bay & bends_one_way) & (parts.angle_from_girder(angles) > SECTOR / 4)
    mesh.add("skin", as_column(radii), angles, keel, panel.thickness, is_read)
    mesh.add("cap", wall * as_column([POST, 0.5, 1]), angles, keel, panel.thickness)
    for radius in stiffeners:
        height = panel.height_for(radius * SECTOR)
        parts.add_round_stiffener(mesh, "plate stiffener", radius, angles, keel, height, frame.web)

    # The girders run on inside the column, to a post that lines the hole on the axis.
    hub_levels = levels[levels < keel + hub_height + 1e-9]
    flanges_merge = np.clip(sizes.GIRDER_FLANGE_WIDTH * hub_height / SECTOR / wall, 0.1, 0.6)
    girder_radii = np.append(wall * np.array([POST, flanges_merge, 0.7, 0.9]), radii)
    for angle in girders:
        _add_girder(mesh, frame, angle, girder_radii, (hub_levels - keel) / hub_height)
    mesh.add("post", POST * wall, angles[::3], as_column(hub_levels), sizes.GIRDER_WEB * hub_height)
    return mesh


def _plate_loading(design: Design, loads: Factored) -> Loading:
    """Spread one storm's heave load and its moment at the keel over the plate."""
    hull = design.framing.hull
    return Loading(
        hull.column_diameter / 2, hull.plate_diameter / 2, loads.force, loads.moments[-1]
    )


def _spar_deck(design: Design, storms: list[Factored]) -> Deck:
    """Load the column, the hub and the plate, which are held at the top. Each storm is a step."""
    frame = design.framing
    top = frame.hull.column_height - frame.hull.spar_draft
    levels, rings = parts.column_levels(frame, top, cell=1.5, hub_height=frame.girder_height)
    mesh = _spar_half(design, levels, rings)
    down_wave = mesh.centres[0]
    steps = []
    for loads in storms:
        on_wall = decks.column_step(design, mesh, loads, levels, loads_keel=False)
        mean_pressure, gradient = _plate_loading(design, loads).terms()
        on_skin = decks.pushed(mesh, "skin", up=mean_pressure + gradient * down_wave)
        steps.append(Step(forces=on_wall.forces, pressures=on_wall.pressures + on_skin))
    return design.deck("spar", mesh, decks.column_supports(design, mesh, levels[-1]), steps)


def _girder_deck(design: Design, loads: Factored) -> Deck:
    """Buckle one girder, which is clamped at the column. The skin holds its lower edge sideways."""
    loading = _plate_loading(design, loads)
    mesh = Mesh(1 / sizes.GIRDERS, design.fineness)
    lines = np.linspace(loading.column, loading.rim, 25)
    _add_girder(mesh, design.framing, angle=0.0, radii=lines, shares=np.linspace(0, 1, 7))
    lower_edge = mesh.at(angle=0.0, z=-design.framing.hull.spar_draft)
    radii = mesh.nodes[lower_edge, 0]
    forces = np.zeros_like(mesh.nodes)
    forces[lower_edge, 2] = loading.pressure(radii) * radii * SECTOR * mesh.along(lower_edge, radii)
    root = mesh.at(loading.column)
    supports = [(root, (1, 2, 3)), (np.setdiff1d(lower_edge, root), (2,))]
    step = Step(forces=forces, pressures=np.zeros(len(mesh.normals)))
    return design.deck("girder", mesh, supports, [step], buckles=True)


def _reserves(structure: Structure, loads: Loads) -> dict[str, Any]:
    return reserves(structure, factored(structure, loads))._asdict()


def _decks(design: Design, storms: Storms) -> list[Deck]:
    """Make the four decks. The column buckles alone, since the plate's skin would do so first."""
    column_storm = storms.governing("wall", "ring")
    plate_storm = storms.governing("plate_stiffener", "girder")
    on_spar = [storms.loads[index] for index in dict.fromkeys([column_storm, plate_storm])]
    return [
        decks.of_float(design, storms.loads, welded=False),
        _spar_deck(design, on_spar),
        decks.of_column(
            design, storms.loads[column_storm], hub_height=design.framing.girder_height
        ),
        _girder_deck(design, storms.loads[storms.governing("girder")]),
    ]


def _rows(table: Table) -> Iterator[Row]:
    stress_in = table.models["spar"].stress
    rules = table.least
    yield from table.of_float()
    yield table.row("PTO tubes", "yield and buckling", rules["tube"])
    yield table.stress("column wall", "membrane", None, stress_in(("wall",)))
    yield from table.of_column()

    hub_shear = stress_in(("hub web",), size=shear)
    yield table.stress("hub", "wall, membrane", rules["hub"], stress_in(("hub wall",)))
    yield table.stress("hub", "webs, mean shear", None, hub_shear, SHEAR_YIELD)

    skin_bending = stress_in(("skin",), BENDING, principal)
    stiffener_flange = stress_in(("plate stiffener",))
    yield table.stress("plate skin", "bending in mid-bay", rules["plate_skin"] ** 2, skin_bending)
    yield table.stress("plate stiffeners", "flange", rules["plate_stiffener"], stiffener_flange)

    web_shear = stress_in(("girder web",), size=shear)
    yield table.stress("girders", "flange", rules["girder"], stress_in(("girder",)))
    yield table.stress("girders", "web, mean shear", rules["girder_shear"], web_shear, SHEAR_SHARE)
    yield table.buckling("girders", "girder_buckling", "girder", BUCKLING_FACTOR)


ELEMENTS = DeviceElements(
    reserves=_reserves, decks=_decks, rows=_rows, buckling_rules={"girder": "girder_buckling"}
)
