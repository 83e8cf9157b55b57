"""Every rule, applied to the device under one set of loads."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ...case.dimensions import CUTS
from ...core.extremes import largest, maximum, minimum
from ...core.margins import column_minima, log_margin
from ...geometry.framing import TUBE_WALL, TUBES, Framing
from ...geometry.hydrostatics import disc
from . import column, panels, plate


class Structure(NamedTuple):
    """The framed device, its material and its water."""

    framing: Framing
    youngs_modulus: Array
    poisson_ratio: Array
    yield_strength: Array
    float_bending_factor: Array
    material_factor: Array
    load_factor: Array
    spar_displacement: Array
    column_mass: Array
    plate_mass: Array
    water_density: Array
    gravity: Array

    @property
    def design_strength(self) -> Array:
        """What a stress may reach."""
        return self.yield_strength / self.material_factor

    def shell(self, share: Array | np.ndarray) -> column.Shell:
        """The column, a share of the way from the float's bottom to the keel."""
        f = self.framing
        sizes = f.hull.column_diameter / 2, f.wall_thickness(share), f.ring_spacing
        return column.Shell(*sizes, self.youngs_modulus, self.poisson_ratio, self.yield_strength)

    def ballast_depth(self) -> Array:
        """The depth of the ballast's surface, below which the net pressure stays the same."""
        hull = self.framing.hull
        if self.spar_displacement is None:  # a column that does not float by itself is dry
            return hull.spar_draft
        ballast = self.spar_displacement - self.column_mass - self.plate_mass
        height = maximum(ballast, 0) / (self.water_density * disc(hull.column_diameter))
        return maximum(hull.spar_draft - height, 0)

    def loading(self, force: Array | float, moment: Array | float) -> plate.Loading:
        """The damping plate under a heave load and a moment."""
        hull = self.framing.hull
        radii = hull.column_diameter / 2, hull.plate_diameter / 2
        return plate.Loading(*radii, jnp.asarray(force), jnp.asarray(moment))

    def tube_stress(self, force: Array | float) -> Array:
        """In each PTO tube, which pushes along its length."""
        area, length, rise = self.framing.tube()
        return force * length / (TUBES * jnp.abs(rise) * area)

    def tube_strength(self) -> Array:
        """A pinned tube's design strength in compression."""
        diameter, length = self.framing.pto_tube_diameter, self.framing.tube()[1]
        gyration = diameter**2 * (1 + (1 - 2 * TUBE_WALL) ** 2) / 16  # squared
        euler = np.pi**2 * self.youngs_modulus * gyration / length**2
        return self.design_strength / jnp.sqrt(1 + (self.yield_strength / euler) ** 2)


class Loads(NamedTuple):
    """One storm's, unfactored."""

    storm_load: Array
    storm_moments: Array
    storm_rises: Array
    storm_entries: Array
    storm_force_calibration: Array


class Factored(NamedTuple):
    """The loads that the steel is sized for."""

    force: Array
    moments: Array  # at each cut
    float_pressure: Array
    column_pressures: Array  # at each cut


def factored(s: Structure, loads: Loads) -> Factored:
    """The float takes the head of water or, if that is more, the slam as its rim comes down."""
    hull, weight = s.framing.hull, s.water_density * s.gravity
    length = hull.spar_draft - hull.float_bottom_draft
    depths = hull.float_bottom_draft + np.array(CUTS) * length
    slam = np.pi * s.water_density * loads.storm_entries**2
    unfactored = Factored(
        loads.storm_force_calibration * loads.storm_load,
        loads.storm_moments,
        maximum(weight * (hull.float_bottom_draft + loads.storm_rises), slam),
        weight * (minimum(depths, s.ballast_depth()) + loads.storm_rises),
    )
    return Factored(*(s.load_factor * load for load in unfactored))


class Reserves(NamedTuple):
    """Reserve factors: capacity over demand, or one over utilisation. The column's are by cut."""

    float_skin: Array
    float_stiffener: Array  # round the rim, and up the walls
    wall: Array
    ring: Array
    hub: Array
    plate_skin: Array
    plate_stiffener: Array
    girder: Array
    girder_buckling: Array
    girder_shear: Array
    tube: Array


# The checks that combine the heave load with a moment.
COMBINED = (
    "wall",
    "ring",
    "plate_skin",
    "plate_stiffener",
    "girder",
    "girder_buckling",
    "girder_shear",
    "stem",
)


def float_reserves(s: Structure, pressure: Array) -> tuple[Array, Array]:
    """Those of the float's plating, and of its stiffeners round the rim and up the walls."""
    panel, strength = s.framing.float_panel, s.design_strength
    spans = jnp.stack([panel.rim_span, s.framing.hull.float_height])
    needed = panels.c101_plate_thickness(panel.spacing, s.float_bending_factor * pressure, strength)
    stresses = jax.vmap(panels.stiffener_stress, (None, 0, None))(panel, spans, pressure)
    return panel.thickness / needed, strength / stresses


def column_reserves(s: Structure, loads: Factored) -> tuple[Array, Array]:
    """Those of the wall and of the rings at each cut, with the heave load as a thrust."""
    f, shell = s.framing, s.shell(np.array(CUTS))
    stresses = column.c202_stresses(shell, loads.force, loads.moments, loads.column_pressures)
    has, needs = column.c202_ring_inertias(shell, f.ring_height, f.ring * f.ring_height, stresses)
    return 1 / column.c202_shell_utilisation(shell, stresses), has / needs


def reserves(s: Structure, loads: Factored) -> Reserves:
    """Each check."""
    f, strength, skin = s.framing, s.design_strength, s.framing.plate_panel
    loading = s.loading(loads.force, loads.moments[-1])
    pressure, root = (
        loading.pressure(loading.rim),
        plate.girder_bending_stress(loading, f.girder_height),
    )
    hub = plate.hub_shear_stress(loading, f.girder_height, f.spar_keel_thickness)
    return Reserves(
        *float_reserves(s, loads.float_pressure),
        *column_reserves(s, loads),
        strength / np.sqrt(3) / hub,
        skin.thickness / panels.c101_plate_thickness(skin.spacing, pressure, strength),
        strength / panels.stiffener_stress(skin, skin.rim_span, pressure),
        strength / root,
        plate.girder_buckling_strength(loading, f.girder_height, s.youngs_modulus, strength) / root,
        plate.SHEAR_SHARE * strength / plate.girder_shear_stress(loading, f.girder_height),
        s.tube_strength() / s.tube_stress(loads.force),
    )


class InStorm(NamedTuple):
    """One storm's margins."""

    storm_strength_margins: Array


def in_storm(structure: Structure, loads: Loads, combination_factor: Array) -> InStorm:
    """The logarithm of each reserve factor.

    Loads that peak in one irregular storm may peak in different regular ones. The combination
    factor allows for that.
    """
    found = reserves(structure, factored(structure, loads))._asdict()
    found |= {name: found[name] / combination_factor for name in found.keys() & COMBINED}
    return InStorm(jnp.log(jnp.hstack([found[name] for name in Reserves._fields])))


class Holding(NamedTuple):
    """The least of each over the storms, and the checks that no storm enters."""

    float_skin_margin: Array
    float_stiffener_margin: Array
    wall_margin: Array
    ring_margin: Array
    hub_margin: Array
    plate_skin_margin: Array
    plate_stiffener_margin: Array
    girder_margin: Array
    girder_buckling_margin: Array
    girder_shear_margin: Array
    tube_margin: Array
    float_thickness_margin: Array
    plate_thickness_margin: Array
    operating_load_margin: Array


def holding(s: Structure, storm_strength_margins: Array, operational_force: Array) -> Holding:
    """At a mild site the PTO may load the steel more than any storm does."""
    least = column_minima("storm_strength_margins", storm_strength_margins)
    f, thinnest = s.framing, panels.c101_minimum_thickness(s.design_strength)
    calm = reserves(
        s, factored(s, Loads(operational_force, jnp.ones(len(CUTS)), *jnp.array([0.0, 0, 1])))
    )
    heaving = (
        calm.wall,
        calm.plate_skin,
        calm.plate_stiffener,
        calm.girder_buckling,
        calm.girder_shear,
        calm.tube,
    )
    return Holding(
        **least,
        float_thickness_margin=log_margin(f.float_plate_thickness / thinnest),
        plate_thickness_margin=log_margin(f.damping_plate_thickness / thinnest),
        operating_load_margin=-jnp.log(largest(1 / jnp.hstack(heaving))),
    )
