"""Every class rule, applied to the device under one set of loads. SI units.

A reserve factor is a capacity over a demand, and a margin is the logarithm of a reserve factor.
docs/survival.md lists the checks and their sources.
"""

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
        """The largest stress allowed, in Pa: the yield strength over the material factor."""
        return self.yield_strength / self.material_factor

    def shell(self, share: Array | np.ndarray) -> column.Shell:
        """The column's shell at a position from 0 at the float's bottom to 1 at the keel."""
        framing = self.framing
        return column.Shell(
            radius=framing.hull.column_diameter / 2,
            thickness=framing.wall_thickness(share),
            length=framing.ring_spacing,
            youngs_modulus=self.youngs_modulus,
            poisson_ratio=self.poisson_ratio,
            yield_strength=self.yield_strength,
        )

    def ballast_depth(self) -> Array:
        """The depth in m of the ballast's surface, below which the net pressure stays the same."""
        hull = self.framing.hull
        if self.spar_displacement is None:  # a column that does not float by itself is dry
            return hull.spar_draft
        ballast = self.spar_displacement - self.column_mass - self.plate_mass
        height = maximum(ballast, 0) / (self.water_density * disc(hull.column_diameter))
        return maximum(hull.spar_draft - height, 0)

    def loading(self, force: Array | float, moment: Array | float) -> plate.Loading:
        """The damping plate under a heave load in N and a moment in N m."""
        hull = self.framing.hull
        return plate.Loading(
            column=hull.column_diameter / 2,
            rim=hull.plate_diameter / 2,
            force=jnp.asarray(force),
            moment=jnp.asarray(moment),
        )

    def tube_stress(self, force: Array | float) -> Array:
        """The axial stress in each PTO tube in Pa, when the tubes share a heave load in N."""
        area, length, rise = self.framing.tube()
        return force * length / (TUBES * jnp.abs(rise) * area)

    def tube_strength(self) -> Array:
        """A pinned PTO tube's design strength in compression, in Pa.

        Buckling divides the design strength by sqrt(1 + (yield strength / Euler's stress)^2).
        Euler's stress is pi^2 E r^2 / L^2, for a radius of gyration r and a length L.
        """
        diameter = self.framing.pto_tube_diameter
        _, length, _ = self.framing.tube()
        gyration_squared = diameter**2 * (1 + (1 - 2 * TUBE_WALL) ** 2) / 16
        euler_stress = np.pi**2 * self.youngs_modulus * gyration_squared / length**2
        return self.design_strength / jnp.sqrt(1 + (self.yield_strength / euler_stress) ** 2)


class Loads(NamedTuple):
    """One storm's peak loads and motions, before the load factor."""

    storm_load: Array
    storm_moments: Array
    storm_rises: Array
    storm_entries: Array
    storm_force_calibration: Array


class Factored(NamedTuple):
    """The loads that the steel is sized for, in N, N m and Pa."""

    force: Array
    moments: Array  # at each cut
    float_pressure: Array
    column_pressures: Array  # at each cut


def factored(structure: Structure, loads: Loads) -> Factored:
    """The design force, moments and pressures of one storm, with the load factor.

    The float takes the larger of the head of water and the slam, pi rho v^2, as its rim enters the
    water at a speed v. The column takes the head of water, which stops growing at the surface of
    the ballast inside.
    """
    hull = structure.framing.hull
    specific_weight = structure.water_density * structure.gravity
    length = hull.spar_draft - hull.float_bottom_draft
    cut_depths = hull.float_bottom_draft + np.array(CUTS) * length
    slam_pressure = np.pi * structure.water_density * loads.storm_entries**2
    float_head = hull.float_bottom_draft + loads.storm_rises
    column_heads = minimum(cut_depths, structure.ballast_depth()) + loads.storm_rises
    unfactored = Factored(
        force=loads.storm_force_calibration * loads.storm_load,
        moments=loads.storm_moments,
        float_pressure=maximum(specific_weight * float_head, slam_pressure),
        column_pressures=specific_weight * column_heads,
    )
    return Factored(*(structure.load_factor * load for load in unfactored))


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


def float_reserves(structure: Structure, pressure: Array) -> tuple[Array, Array]:
    """The reserve factors of the float under a design pressure in Pa (DNV-OS-C101).

    Returns:
        The plating's factor, and the factors of the stiffeners round the rim and up the walls.
    """
    panel = structure.framing.float_panel
    strength = structure.design_strength
    spans = jnp.stack([panel.rim_span, structure.framing.hull.float_height])
    plating_pressure = structure.float_bending_factor * pressure
    needed_thickness = panels.c101_plate_thickness(panel.spacing, plating_pressure, strength)
    stresses = jax.vmap(panels.stiffener_stress, (None, 0, None))(panel, spans, pressure)
    return panel.thickness / needed_thickness, strength / stresses


def column_reserves(structure: Structure, loads: Factored) -> tuple[Array, Array]:
    """The column's reserve factors against buckling, with the heave load as a thrust (DNV-RP-C202).

    Returns:
        The wall's factor at each cut, and the rings' factor at each cut.
    """
    framing = structure.framing
    shell = structure.shell(np.array(CUTS))
    stresses = column.c202_stresses(shell, loads.force, loads.moments, loads.column_pressures)
    ring_thickness = framing.ring * framing.ring_height
    ring_inertia, needed_inertia = column.c202_ring_inertias(
        shell, framing.ring_height, ring_thickness, stresses
    )
    return 1 / column.c202_shell_utilisation(shell, stresses), ring_inertia / needed_inertia


def reserves(structure: Structure, loads: Factored) -> Reserves:
    """The reserve factor of each check of the two-body device under one set of loads."""
    framing = structure.framing
    strength = structure.design_strength
    skin = framing.plate_panel
    girder_height = framing.girder_height

    # The damping plate takes the heave load, and the moment at the lowest cut.
    loading = structure.loading(loads.force, loads.moments[-1])
    rim_pressure = loading.pressure(loading.rim)
    girder_stress = plate.girder_bending_stress(loading, girder_height)
    hub_stress = plate.hub_shear_stress(loading, girder_height, framing.spar_keel_thickness)
    needed_skin_thickness = panels.c101_plate_thickness(skin.spacing, rim_pressure, strength)
    stiffener_stress = panels.stiffener_stress(skin, skin.rim_span, rim_pressure)
    girder_buckling_strength = plate.girder_buckling_strength(
        loading, girder_height, structure.youngs_modulus, strength
    )
    girder_shear_stress = plate.girder_shear_stress(loading, girder_height)

    float_skin, float_stiffener = float_reserves(structure, loads.float_pressure)
    wall, ring = column_reserves(structure, loads)
    return Reserves(
        float_skin=float_skin,
        float_stiffener=float_stiffener,
        wall=wall,
        ring=ring,
        hub=strength / np.sqrt(3) / hub_stress,
        plate_skin=skin.thickness / needed_skin_thickness,
        plate_stiffener=strength / stiffener_stress,
        girder=strength / girder_stress,
        girder_buckling=girder_buckling_strength / girder_stress,
        girder_shear=plate.SHEAR_SHARE * strength / girder_shear_stress,
        tube=structure.tube_strength() / structure.tube_stress(loads.force),
    )


class InStorm(NamedTuple):
    """One storm's margins."""

    storm_strength_margins: Array


def in_storm(structure: Structure, loads: Loads, combination_factor: Array) -> InStorm:
    """The margins of the steel in one storm: the logarithm of each reserve factor.

    Loads that peak in one irregular storm may peak in different regular ones. The combination
    factor allows for that.
    """
    factors = reserves(structure, factored(structure, loads))._asdict()
    for name in factors.keys() & COMBINED:
        factors[name] = factors[name] / combination_factor
    in_order = jnp.hstack([factors[name] for name in Reserves._fields])
    return InStorm(storm_strength_margins=jnp.log(in_order))


class Holding(NamedTuple):
    """Each check's smallest margin over the storms, and the margins that need no storm."""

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


def holding(
    structure: Structure, storm_strength_margins: Array, operational_force: Array
) -> Holding:
    """Take each check's smallest margin, and check the least thicknesses and the operating load.

    At a mild site the PTO may load the steel more than any storm does.

    Args:
        structure: The framed device.
        storm_strength_margins: The result of `in_storm` for each storm.
        operational_force: The largest heave load in operation, N.
    """
    storm_margins = column_minima("storm_strength_margins", storm_strength_margins)
    framing = structure.framing
    least_thickness = panels.c101_minimum_thickness(structure.design_strength)

    # In operation only the heave load counts: the water is still, and 1 N m is a token moment.
    no_rise, no_entry, no_calibration = jnp.array([0.0, 0, 1])
    operating_loads = Loads(
        storm_load=operational_force,
        storm_moments=jnp.ones(len(CUTS)),
        storm_rises=no_rise,
        storm_entries=no_entry,
        storm_force_calibration=no_calibration,
    )
    operating = reserves(structure, factored(structure, operating_loads))
    heave_reserves = (
        operating.wall,
        operating.plate_skin,
        operating.plate_stiffener,
        operating.girder_buckling,
        operating.girder_shear,
        operating.tube,
    )
    largest_utilisation = largest(1 / jnp.hstack(heave_reserves))
    return Holding(
        **storm_margins,
        float_thickness_margin=log_margin(framing.float_plate_thickness / least_thickness),
        plate_thickness_margin=log_margin(framing.damping_plate_thickness / least_thickness),
        operating_load_margin=-jnp.log(largest_utilisation),
    )
