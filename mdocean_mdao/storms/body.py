"""The locked device as one body. SI units; x points down-wave and z up.

The body moves by surge X, heave Z and pitch theta, so a point moves X + z theta along x and
Z - x theta along z. Forces are listed as those three, then the float's part of the heave force,
then the moment at each cut of the column.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from ..case.dimensions import HullForm, cuts
from ..core.compilation import once
from ..core.extremes import maximum, minimum
from ..geometry import hydrostatics
from ..geometry.hydrostatics import Steel
from ..hydrodynamics.device import Bending
from ..hydrodynamics.matrices import Matrices
from ..hydrodynamics.meem import Water

SURGE, HEAVE, PITCH, FLOAT = range(4)
MOTIONS = slice(3)
MOMENTS = slice(4, None)


class Rule(NamedTuple):
    """A quadrature rule across a unit disc, in strips parallel to the wave crests."""

    position: np.ndarray
    area: np.ndarray

    @classmethod
    def of(cls, count: int) -> "Rule":
        """Nodes and weights of Gauss-Chebyshev quadrature across a unit disc, in `count` strips."""
        angles = np.pi * np.arange(1, count + 1) / (count + 1)
        return cls(position=np.cos(angles), area=2 * np.pi / (count + 1) * np.sin(angles) ** 2)

    def across(self, diameter: Array) -> tuple[Array, Array]:
        """The strips' positions in m and their areas in m^2, on a disc of a diameter in m."""
        return diameter / 2 * self.position, diameter**2 / 4 * self.area


class Shape(NamedTuple):
    """The wetted dimensions of the locked device in m, and its drag factors in kg/m^3."""

    float_diameter: Array
    hole_diameter: Array
    spar_diameter: Array
    keel_diameter: Array  # of the plate, or else of the column's end
    float_draft: Array
    rim_draft: Array
    side_draft: Array
    spar_draft: Array
    depth: Array
    float_drag: Array  # half the density times each drag coefficient
    plate_drag: Array
    side_drag: Array


class Drag(NamedTuple):
    """Strips, each with the force `strength |v| v` in the relative velocity v of the water."""

    strength: Array
    levers: Array  # [force, strip]; its first rows also turn the body's speeds into the strip's
    water: Array  # [..., strip]: the water's complex speed in a wave of unit amplitude


class Slack(NamedTuple):
    """How a device is held in a storm: by its brake, on moorings too soft to change its motion.

    Another restraint, such as the buoy's `Tether`, has the same methods.
    """

    @staticmethod
    def sizes() -> tuple[int, int]:
        """The number of terms that the restraint adds to the equations, and of their parameters."""
        return 0, 0

    def weights(self, device: "Device") -> hydrostatics.Weights:
        """Where the steel and the ballast lie."""
        return hydrostatics.weights(device.hull, device.steel, device.water.water_density)

    def hole(self, device: "Device") -> Array:
        """The diameter of the float's hole, in m."""
        return device.hull.float_inner_diameter

    def line(self, device: "Device") -> Array:
        """The parameters of the restraint's terms. Slack moorings have none."""
        return jnp.zeros(0)

    def forces(self, device: "Device", heights: Array) -> Array:
        """The force for a unit of each term, as [force, term], for cuts at `heights` in m."""
        return jnp.zeros((FLOAT + 1 + heights.size, 0))

    def stiffness(self, device: "Device", heights: Array) -> Array:
        """The restraint's stiffness in small motions, as [force, motion]."""
        return jnp.zeros((FLOAT + 1 + heights.size, 3))


class Device(NamedTuple):
    """The inputs that describe the locked device."""

    hull: HullForm
    steel: Steel
    water: Water
    float_drag_coefficient: Array
    plate_drag_coefficient: Array
    side_drag_coefficient: Array
    fairlead_depth: Array
    restraint: Slack

    def cuts(self) -> Array:
        """The height of each cut of the column over still water, in m."""
        hull = self.hull
        return jnp.stack(cuts(hull.float_bottom_draft, hull.spar_draft, hull.column_foot, maximum))

    def shape(self) -> Shape:
        """The device's wetted dimensions and drag factors."""
        hull = self.hull
        half_density = self.water.water_density / 2
        return Shape(
            float_diameter=hull.float_outer_diameter,
            hole_diameter=self.restraint.hole(self),
            spar_diameter=hull.column_diameter,
            keel_diameter=hull.keel_diameter,
            float_draft=hull.float_bottom_draft,
            rim_draft=hull.float_rim_draft,
            side_draft=hydrostatics.side_draft(hull),
            spar_draft=hull.spar_draft,
            depth=self.water.depth,
            float_drag=half_density * self.float_drag_coefficient,
            plate_drag=half_density * self.plate_drag_coefficient,
            side_drag=half_density * self.side_drag_coefficient,
        )

    def matrices(self) -> tuple[Array, Array]:
        """The device's own inertia and its hydrostatic stiffness, as [force, motion].

        The row of a cut counts only the part of the column under the cut, with moments about the
        cut. The other moments are about the waterline.
        """
        hull = self.hull
        _, density, gravity = self.water
        heights = self.cuts()
        bodies = hydrostatics.bodies(hull, density, gravity)
        weights = self.restraint.weights(self)
        in_float, in_column = weights

        # Inertia in surge and pitch. The rows are surge, pitch and each cut.
        mass, moment, inertia = in_float.moments() + in_column.moments()
        under_cuts = jax.vmap(lambda cut: in_column.below(cut).moments())(heights)
        mass_under, moment_under, inertia_under = under_cuts.T
        from_surge = jnp.append(jnp.stack([mass, moment]), moment_under - heights * mass_under)
        from_pitch = jnp.append(
            jnp.stack([moment, inertia]), inertia_under - heights * moment_under
        )
        bending_inertia = jnp.stack([from_surge, from_pitch], -1)

        # Stiffness in the same rows. Surge has none, and pitch gives no force in surge.
        def tilt_under(cut: Array) -> Array:
            return hydrostatics.tilt_stiffness(hull, weights, density, cut)

        cut_tilts = jax.vmap(tilt_under)(heights)
        whole_tilt = hydrostatics.tilt_stiffness(hull, weights, density)
        tilts = jnp.append(jnp.stack([0.0, whole_tilt]), cut_tilts)
        bending_stiffness = gravity * tilts[:, None] * np.array([0, 1])

        # In heave the rows are the whole device and the float.
        heave_inertia = jnp.stack([mass, in_float.moments()[0]])
        whole_stiffness = bodies.float_stiffness + bodies.spar_stiffness
        heave_stiffness = jnp.stack((whole_stiffness, bodies.float_stiffness))
        return _joined(bending_inertia, heave_inertia), _joined(bending_stiffness, heave_stiffness)


def _ordered(bending: Array, heave: Array) -> Array:
    """Merge rows of (surge, pitch, each cut) and of heave (whole, float) in the forces' order."""
    return jnp.concatenate([bending[:1], heave[:1], bending[1:2], heave[1:], bending[2:]])


def _joined(bending: Array, heave: Array) -> Array:
    """Build one matrix, as [force, motion], in which heave is not coupled to surge and pitch.

    Args:
        bending: The forces in surge, in pitch and at each cut (rows), from surge and pitch.
        heave: The heave forces on the whole device and on the float, from heave.
    """
    from_surge_and_pitch = _ordered(bending, jnp.zeros((2, 2)))
    from_heave = _ordered(0 * bending[:, 0], heave)
    return jnp.stack([from_surge_and_pitch[:, 0], from_heave, from_surge_and_pitch[:, 1]], axis=-1)


class Linear(NamedTuple):
    """The linear coefficients at one frequency. The matrices are laid out as [force, motion]."""

    inertia: Array
    damping: Array
    stiffness: Array
    excitation: Array


def linear(device: Device, heave: Matrices, bending: Bending) -> Linear:
    """The linear coefficients of the bodies locked together, at one frequency.

    Args:
        device: The locked device.
        heave: The coefficients in heave of the separate bodies. The first includes the float.
        bending: The coefficients in surge and pitch.
    """

    def locked(coefficients: Array) -> Array:
        """The force on all the bodies, and on the first, when they all move alike."""
        return jnp.stack([coefficients.sum(), coefficients[0].sum()])

    own_inertia, stiffness = device.matrices()
    added_mass = _joined(bending.bending_mass, locked(heave.added_mass_matrix))
    return Linear(
        inertia=own_inertia + added_mass,
        damping=_joined(bending.bending_damping, locked(heave.radiation_damping_matrix)),
        stiffness=stiffness,
        excitation=_ordered(bending.bending_excitation, locked(heave.excitation_vector)),
    )


def float_plan(shape: Shape, rules: tuple[Rule, Rule]) -> tuple[Array, Array]:
    """Positions in m and areas in m^2 of the float's strips. The hole's areas are negative."""
    disc_rule, hole_rule = rules
    disc_positions, disc_areas = disc_rule.across(shape.float_diameter)
    hole_positions, hole_areas = hole_rule.across(shape.hole_diameter)
    return jnp.append(disc_positions, hole_positions), jnp.append(disc_areas, -hole_areas)


def drag_strips(
    shape: Shape, heights: Array, rules: tuple[Rule, Rule], count: int, omega: Any, k: Any
) -> list[Drag]:
    """Divide the device into strips for drag, and find the water's velocity at each strip.

    In a linear wave of unit amplitude in water of depth h, the speed at height z has the amplitude

        omega (exp(k z) +- exp(-k (z + 2 h))) / (1 - exp(-2 k h)),

    with + for the horizontal speed and - for the vertical. The phase at a position x is k x.

    Args:
        shape: The wetted dimensions and the drag factors.
        heights: The height of each cut over still water, m.
        rules: The quadrature rules for a disc and for the float's hole.
        count: The number of strips down the column.
        omega: Angular frequency, rad/s.
        k: Wavenumber, rad/m.

    Returns:
        Three groups of strips: the float's plan and the plate's plan, which have vertical drag, and
        the sides of the float and the column, which have horizontal drag.
    """
    omega = jnp.asarray(omega)[..., None]
    k = jnp.asarray(k)[..., None]

    def flow(z: Array, sign: float) -> Array:
        """The amplitude of the water's speed: horizontal for a sign of 1, and vertical for -1."""
        decay = jnp.exp(k * z) + sign * jnp.exp(-k * (z + 2 * shape.depth))
        return omega * decay / -jnp.expm1(-2 * k * shape.depth)

    def plan(x: Array, strength: Array, draft: Array, on_float: bool) -> Drag:
        """The strips of a level surface. Only a surface under the cuts bends the column."""
        zero = jnp.zeros_like(x)
        one = jnp.ones_like(x)
        cut_levers = [zero if on_float else -x] * heights.size
        levers = jnp.stack([zero, one, -x, one * on_float, *cut_levers])
        water = flow(-draft, -1) * (jnp.sin(k * x) + 1j * jnp.cos(k * x))
        return Drag(strength=strength, levers=levers, water=water)

    float_positions, float_areas = float_plan(shape, rules)
    plate_positions, plate_areas = rules[0].across(shape.keel_diameter)

    # The first side strip is the float's, and the others run down the column.
    strip_length = (shape.spar_draft - shape.float_draft) / count
    column_heights = -shape.float_draft - strip_length * (np.arange(count) + 0.5)
    z = jnp.append(-shape.rim_draft / 2, column_heights)
    float_side_area = shape.float_diameter * shape.side_draft
    side_areas = jnp.append(float_side_area, jnp.full(count, shape.spar_diameter * strip_length))
    cut_levers = minimum(z - heights[:, None], 0)
    side_levers = jnp.vstack([jnp.ones_like(z), 0 * z, z, 0 * z, cut_levers])

    on_float = plan(float_positions, shape.float_drag * float_areas, shape.float_draft, True)
    on_plate = plan(plate_positions, shape.plate_drag * plate_areas, shape.spar_draft, False)
    on_sides = Drag(
        strength=shape.side_drag * side_areas, levers=side_levers, water=flow(z, 1) + 0j
    )
    return once([on_float, on_plate, on_sides])
