"""The steel of a device that is framed to class rules, and its volume. SI units.

The float and the plate are panels with T stiffeners. The column has flat rings inside. The plate's
skin lies on radial I girders that meet on the axis.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from ..case.dimensions import HullForm
from ..core.extremes import hypot
from .hydrostatics import Bodies, Steel, disc, float_plan_area
from .masses import Masses, Weighing, float_areas, pto_tube_run, tube_area

BULKHEADS, GIRDERS, TUBES = 12, 12, 6
WEB, FLANGE_WIDTH, FLANGE = 1 / 38, 0.4, 1 / 25  # of a stiffener, over its height; the least web
SPAN_POWER = 2 / 3  # a stiffener's height goes as its span to this power
RING = 1 / 11  # a ring's least thickness over its height
GIRDER_WEB, GIRDER_FLANGE = 1 / 80, 1 / 40  # thicknesses, over a girder's depth at the column
GIRDER_FLANGE_WIDTH, GIRDER_TIP = 0.3, 1 / 4  # over the local depth; the depth at the rim, likewise
RIM_BAY = 0.7  # of the plate's spacing: the stiffener round its rim can twist, so this is narrower
TUBE_WALL = 1 / 40  # over the diameter


def centred(start: float, end: float, spacing: float) -> np.ndarray:
    """Where stiffeners stand between two edges, each carrying its spacing."""
    count = max(round((end - start) / spacing), 1)
    return (start + end) / 2 + spacing * (np.arange(count) - (count - 1) / 2)


def bottom_outline(hull: HullForm) -> np.ndarray:
    """Rows of the radii and the drafts of the float's bottom, from its hole to its rim."""
    radii, drafts = np.array(hull.bottom_corners(), float).T
    hole = hull.float_inner_diameter / 2
    kept = np.append(hole, radii[radii > hole * (1 + 1e-9)])
    return np.array([kept, np.interp(kept, radii, drafts)])


class Panel(NamedTuple):
    """Plating with stiffeners, which have `height` where they span the rim's twelfth."""

    thickness: Any
    spacing: Any
    height: Any
    rim_span: Any
    web: Any = WEB  # a stiffener's thickness over its height

    def height_for(self, span: Any) -> Any:
        """The height of a stiffener of another span."""
        return self.height * (span / self.rim_span) ** SPAN_POWER

    def smeared(self, span: Any) -> Any:
        """The steel of stiffeners of one span, for each square metre of plating."""
        return self.height_for(span) ** 2 * (self.web + FLANGE_WIDTH * FLANGE) / self.spacing

    def smeared_round(self, ratio: Any) -> Any:
        """The same for those that run round an annulus with this ratio of radii, on average."""
        power = 2 + 2 * SPAN_POWER
        return self.smeared(self.rim_span) * 2 / power * (1 - ratio**power) / (1 - ratio**2)


class Framing(NamedTuple):
    """The hull and its scantlings."""

    hull: HullForm
    stroke: Any
    float_plate_thickness: Any
    float_stiffener_spacing: Any
    float_stiffener_height: Any
    spar_wall_thickness: Any
    spar_keel_thickness: Any
    ring_spacing: Any
    ring_height: Any
    damping_plate_thickness: Any
    plate_stiffener_spacing: Any
    plate_stiffener_height: Any
    girder_height: Any
    pto_tube_diameter: Any
    youngs_modulus: Any
    yield_strength: Any
    web_slenderness: Any
    ring_slenderness: Any

    def _thickness(self, least: float, slenderness: Any) -> Any:
        """Thickness over height, such that h / t <= slenderness sqrt(E / yield) (DNV-RP-C202)."""
        needed = (self.yield_strength / self.youngs_modulus) ** 0.5 / slenderness
        return (least + needed + abs(least - needed)) / 2  # the larger, for floats and JAX alike

    @property
    def web(self) -> Any:
        """A stiffener's web's thickness over its height."""
        return self._thickness(WEB, self.web_slenderness)

    @property
    def ring(self) -> Any:
        """A ring's thickness over its height."""
        return self._thickness(RING, self.ring_slenderness)

    @property
    def float_panel(self) -> Panel:
        """All of the float's plating."""
        sizes = (
            self.float_plate_thickness,
            self.float_stiffener_spacing,
            self.float_stiffener_height,
        )
        return Panel(*sizes, np.pi * self.hull.float_outer_diameter / BULKHEADS, self.web)

    @property
    def plate_panel(self) -> Panel:
        """The plate's skin."""
        sizes = (
            self.damping_plate_thickness,
            self.plate_stiffener_spacing,
            self.plate_stiffener_height,
        )
        return Panel(*sizes, np.pi * self.hull.plate_diameter / GIRDERS, self.web)

    def float_stiffeners(self) -> np.ndarray:
        """The radii of those that run round the float, for a drawing or a mesh.

        On a profile of the user's, which may be steep, they are spaced along the plating.
        """
        radii, drafts = bottom_outline(self.hull)
        rise = np.diff(drafts) * (self.hull.float_profile is not None)
        along = np.append(0, np.hypot(np.diff(radii), rise).cumsum())
        return np.interp(centred(0, along[-1], self.float_stiffener_spacing), along, radii)

    def plate_stiffeners(self) -> np.ndarray:
        """The same for the plate, whose last is at its rim."""
        rim, spacing = self.hull.plate_diameter / 2, self.plate_stiffener_spacing
        last = self.hull.column_diameter / 2 + spacing / 5
        return np.append(np.arange(rim - RIM_BAY * spacing, last, -spacing)[::-1], rim)

    def wall_thickness(self, share: Any) -> Any:
        """The column's, a share of the way from the float's bottom to the keel."""
        return self.spar_wall_thickness + share * (
            self.spar_keel_thickness - self.spar_wall_thickness
        )

    def tube(self) -> tuple[Array, Array, Array]:
        """A PTO tube's cross-section, length and rise."""
        across, rise = pto_tube_run(self.hull, self.stroke)
        area = tube_area(self.pto_tube_diameter, TUBE_WALL * self.pto_tube_diameter)
        return area, hypot(across, rise), rise


class Parts(NamedTuple):
    """The steel by part."""

    float_plating_mass: Array
    float_stiffener_mass: Array
    pto_tube_mass: Array
    column_wall_mass: Array
    ring_mass: Array
    cap_mass: Array
    plate_skin_mass: Array
    plate_stiffener_mass: Array
    girder_mass: Array


def float_volumes(f: Framing, corrosion: Array, welded: bool = False) -> tuple[Array, Array]:
    """Those of the plating, on its middle surface, and of its stiffeners.

    Thicknesses are net, and corrosion adds to the shell. A `welded` float has the column for its
    inner wall.
    """
    hull, panel = f.hull, f.float_panel
    bottom, outer, inner, bulkhead = float_areas(hull)
    inner *= not welded
    round_, upright = bottom + float_plan_area(hull), inner + BULKHEADS * bulkhead
    stiffeners = round_ * panel.smeared_round(hull.float_inner_diameter / hull.float_outer_diameter)
    stiffeners += outer * panel.smeared(hull.wall_height) + upright * panel.smeared(
        hull.float_height
    )
    plating = (round_ + outer + upright) * panel.thickness + (round_ + outer + inner) * corrosion
    return plating, stiffeners


def column_volumes(f: Framing, cap_thickness: Array, corrosion: Array) -> tuple[Array, ...]:
    """Those of the wall, the rings and the caps. Corrosion adds down to the float's bottom."""
    hull = f.hull
    lower, rings = hull.spar_draft - hull.float_bottom_draft, hull.column_height / f.ring_spacing
    upper = (f.spar_wall_thickness + corrosion) * (hull.column_height - lower)
    return (
        np.pi * hull.column_diameter * (upper + f.wall_thickness(0.5) * lower),
        rings * np.pi * (hull.column_diameter - f.ring_height) * f.ring * f.ring_height**2,
        disc(hull.column_diameter) * cap_thickness,
    )


def volumes(f: Framing, cap_thickness: Array, corrosion: Array) -> Parts:
    """Each part's volume."""
    hull = f.hull
    overhang = hull.plate_diameter - hull.column_diameter
    girder = (hull.column_diameter + overhang * (1 + GIRDER_TIP) / 2) / 2
    girder *= f.girder_height**2 * (GIRDER_WEB + 2 * GIRDER_FLANGE_WIDTH * GIRDER_FLANGE)
    skin, (area, length, _) = disc(hull.plate_diameter), f.tube()
    return Parts._make(
        [
            *float_volumes(f, corrosion),
            TUBES * area * length,
            *column_volumes(f, cap_thickness, corrosion),
            skin * f.damping_plate_thickness,
            (skin - disc(hull.column_diameter))
            * f.plate_panel.smeared_round(hull.column_diameter / hull.plate_diameter),
            GIRDERS * girder,
        ]
    )


def geometry(
    weighing: Weighing, framing: Framing, cap_thickness: Array, hull_corrosion: Array
) -> tuple[Bodies, Masses, Parts]:
    """The device as the rules build it."""
    parts = jnp.stack(volumes(framing, cap_thickness, hull_corrosion))
    masses = Parts(*(weighing.steel_density * weighing.mass_calibration * parts))
    return *weighing.of(Steel(*parts.reshape(3, 3).sum(axis=1))), masses
