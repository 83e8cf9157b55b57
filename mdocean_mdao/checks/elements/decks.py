"""The float and the column under the factored loads of the storms that govern them. SI units."""

from typing import Any, NamedTuple

import numpy as np

from ...case.dimensions import CUTS
from ...geometry.framing import Framing
from ...geometry.hydrostatics import disc, float_plan_area
from ...structures.rules.checks import Factored
from . import parts
from .calculix import Deck, Step
from .mesh import Mesh, middles

_MIRROR = 2, 4, 6  # the freedoms that a plane of symmetry takes
_WALLS = "wall", "hub wall"


class Design(NamedTuple):
    """What the decks are made from.

    Attributes:
        framing: The hull as it is built, and its scantlings.
        youngs_modulus: Pa.
        poisson_ratio: The steel's Poisson's ratio.
        cap_thickness: The thickness of the column's two caps together, m.
        head: The factored weight of a cubic metre of water, N/m^3.
        fineness: The parts into which each side of each cell is divided.
    """

    framing: Framing
    youngs_modulus: float
    poisson_ratio: float
    cap_thickness: float
    head: float
    fineness: int

    def deck(self, name: str, mesh: Mesh, supports: list, steps: list[Step], **more: Any) -> Deck:
        """Make a deck of this steel."""
        return Deck(name, mesh, self.youngs_modulus, self.poisson_ratio, supports, steps, **more)


def pushed(mesh: Mesh, part: str, up: Any = 0.0, out: Any = 0.0) -> np.ndarray:
    """Give each element's pressure along its normal, for one part pushed up or outward, in Pa."""
    normals = mesh.normals
    x, y, _ = mesh.centres
    along_normal = up * np.sign(normals[:, 2])
    along_normal = along_normal + out * np.sign(normals[:, 0] * x + normals[:, 1] * y)
    return np.where(mesh.elements.part == part, along_normal, 0.0)


def of_float(design: Design, storms: list[Factored], welded: bool) -> Deck:
    """Load the float in two steps: by the largest pressure, and by the largest heave load.

    Args:
        design: The steel.
        storms: Each storm's loads.
        welded: Whether the float is welded to the column. The heave load then passes to the column,
            and the inner wall is dry. Otherwise the load passes to the PTO tubes at the rim.
    """
    hull = design.framing.hull
    mesh = parts.float_sector(design.framing, design.fineness, welded)
    deepest = max(storms, key=lambda storm: storm.float_pressure)
    hardest = max(storms, key=lambda storm: storm.force)
    steps = []
    for pressure, lift in ((deepest.float_pressure, 0.0), (hardest.float_pressure, hardest.force)):
        pressures = pushed(mesh, "bottom", up=pressure)
        pressures += pushed(mesh, "deck", up=lift / float(float_plan_area(hull)) - pressure)
        pressures += pushed(mesh, "outer wall", out=-pressure)
        if not welded:
            pressures += pushed(mesh, "inner wall", out=pressure)
        steps.append(Step(forces=np.zeros_like(mesh.nodes), pressures=pressures))
    sides = np.concatenate([mesh.at(angle=angle) for angle in (0.0, parts.SECTOR / 2)])
    if welded:
        held = mesh.at(radius=hull.column_diameter / 2)
    else:
        held = mesh.at(radius=hull.float_outer_diameter / 2, angle=0.0)
    supports = [(sides, _MIRROR), (held, (3,))]
    return design.deck("float", mesh, supports, steps, turned=sides)


def column_step(
    design: Design, mesh: Mesh, loads: Factored, levels: np.ndarray, loads_keel: bool
) -> Step:
    """Load the column's wall by pressure, and by forces that give each cut its thrust and moment.

    Args:
        design: The steel.
        mesh: The half of the column on one side of the waves' path.
        loads: One storm's loads.
        levels: The heights of the mesh's lines, from the keel up, m.
        loads_keel: Whether the heave load and the keel's moment act on the wall's lowest edge.
            Otherwise the caller applies them, to the steel that is joined to the keel.
    """
    hull = design.framing.hull
    radius = hull.column_diameter / 2
    float_draft = hull.float_bottom_draft
    keel = levels[0]
    cuts = -float_draft + np.array(CUTS) * (keel + float_draft)

    def pressure(heights: np.ndarray) -> np.ndarray:
        hydrostatic = loads.column_pressures[0] - design.head * (heights + float_draft)
        return np.clip(hydrostatic, 0, loads.column_pressures[-1])

    # Each line of the mesh takes the step in shear and in thrust from the cell below it.
    moments = np.interp(levels, cuts[::-1], loads.moments[::-1])
    shears = np.diff(moments) / np.diff(levels)
    thrusts = pressure(middles(levels)) * float(disc(hull.column_diameter))
    side_forces = np.diff(shears, prepend=0)
    lifts = np.diff(thrusts, prepend=0)
    wall_nodes = mesh.joined[1][np.isin(mesh.elements.part, _WALLS)]
    forces = np.zeros_like(mesh.nodes)
    for level, side_force, lift in zip(levels[:-1], side_forces, lifts, strict=True):
        nodes = np.intersect1d(mesh.at(radius, z=level), wall_nodes)
        x, y, _ = mesh.nodes[nodes].T
        cos = x / radius
        sin = abs(y) / radius
        lifts_round = np.full_like(x, lift)
        if level == keel and loads_keel:
            lifts_round = lifts_round + loads.force + 2 * loads.moments[-1] * cos / radius
        # A thin tube carries a side force as a shear flow that goes as the sine of the angle.
        per_radian = np.column_stack(
            [side_force * sin**2, -side_force * sin * cos, lifts_round / 2]
        )
        forces[nodes] = per_radian / np.pi * mesh.along(nodes, np.arctan2(sin, cos))[:, None]
    inward = pressure(mesh.centres[2])
    pressures = np.sum([pushed(mesh, part, out=-inward) for part in _WALLS], axis=0)
    return Step(forces=forces, pressures=pressures)


def column_supports(design: Design, mesh: Mesh, top: float) -> list:
    """Hold half of a column on its plane of symmetry, and round its wall at the height `top`."""
    mirror = np.concatenate([mesh.at(angle=angle) for angle in (0.0, np.pi)])
    top_edge = mesh.at(design.framing.hull.column_diameter / 2, z=top)
    return [(mirror, _MIRROR), (top_edge, (1, 3))]


def of_column(
    design: Design,
    loads: Factored,
    name: str = "column",
    buckles: bool = True,
    hub_height: float = 0.0,
) -> Deck:
    """Load the column alone, from its keel up to the float's deck.

    Args:
        design: The steel.
        loads: One storm's loads. A positive heave load compresses the column.
        name: The deck's name.
        buckles: Whether to find the first buckling mode, and not the stresses.
        hub_height: As for `parts.column_levels`.
    """
    frame = design.framing
    mesh = Mesh(0.5, design.fineness)
    top = frame.hull.freeboard
    cell = max(0.34, frame.ring_spacing / 5.9)
    levels, rings = parts.column_levels(frame, top, cell, hub_height)
    even = np.linspace(0, 1, 37)
    angles = np.pi * even * (1 + even) / 2  # closer where the moment compresses the wall
    parts.add_column(mesh, frame, design.cap_thickness, angles, levels, rings, hub_height)
    step = column_step(design, mesh, loads, levels, loads_keel=True)
    return design.deck(name, mesh, column_supports(design, mesh, top), [step], buckles=buckles)
