"""The locked device as one body. SI units; x points down-wave and z up.

It moves by surge X, heave Z and pitch theta, so a point moves X + z theta along x and Z - x theta
along z. Forces are listed as those three, then the float's part of the heave force, then the
moment at each cut of the column.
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
MOTIONS, MOMENTS = slice(3), slice(4, None)


class Rule(NamedTuple):
    """A rule across a unit disc, in strips parallel to the crests."""

    position: np.ndarray
    area: np.ndarray

    @classmethod
    def of(cls, count: int) -> "Rule":
        """Gauss and Chebyshev's."""
        angles = np.pi * np.arange(1, count + 1) / (count + 1)
        return cls(np.cos(angles), 2 * np.pi / (count + 1) * np.sin(angles) ** 2)

    def across(self, diameter: Array) -> tuple[Array, Array]:
        """Positions and areas on a disc."""
        return diameter / 2 * self.position, diameter**2 / 4 * self.area


class Shape(NamedTuple):
    """What the water acts on."""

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
        """How many terms it adds to the equations, and how many parameters those have."""
        return 0, 0

    def weights(self, device: "Device") -> hydrostatics.Weights:
        """Where the steel and the ballast lie."""
        return hydrostatics.weights(device.hull, device.steel, device.water.water_density)

    def hole(self, device: "Device") -> Array:
        """The diameter of the float's hole."""
        return device.hull.float_inner_diameter

    def line(self, device: "Device") -> Array:
        """The parameters of its terms."""
        return jnp.zeros(0)

    def forces(self, device: "Device", heights: Array) -> Array:
        """As [force, term], for cuts at some heights."""
        return jnp.zeros((FLOAT + 1 + heights.size, 0))

    def stiffness(self, device: "Device", heights: Array) -> Array:
        """In small motions, as [force, motion]."""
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
        """The height of each cut."""
        hull = self.hull
        return jnp.stack(cuts(hull.float_bottom_draft, hull.spar_draft, hull.column_foot, maximum))

    def shape(self) -> Shape:
        """Its wetted shape."""
        hull, half = self.hull, self.water.water_density / 2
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
            float_drag=half * self.float_drag_coefficient,
            plate_drag=half * self.plate_drag_coefficient,
            side_drag=half * self.side_drag_coefficient,
        )

    def matrices(self) -> tuple[Array, Array]:
        """Its own inertia and its hydrostatic stiffness, as [force, motion]."""
        hull, (_, density, gravity), z = self.hull, self.water, self.cuts()
        bodies = hydrostatics.bodies(hull, density, gravity)
        afloat, spar = masses = self.restraint.weights(self)
        mass, moment, inertia = afloat.moments() + spar.moments()
        under, first, second = jax.vmap(lambda cut: spar.below(cut).moments())(z).T
        rows = jnp.stack(
            [
                jnp.append(jnp.stack([mass, moment]), first - z * under),
                jnp.append(jnp.stack([moment, inertia]), second - z * first),
            ],
            -1,
        )
        tilts = jax.vmap(lambda cut: hydrostatics.tilt_stiffness(hull, masses, density, cut))(z)
        whole = hydrostatics.tilt_stiffness(hull, masses, density)
        tilts = jnp.append(jnp.stack([0.0, whole]), tilts)
        heave = bodies.float_stiffness + bodies.spar_stiffness, bodies.float_stiffness
        return (
            _joined(rows, jnp.stack([mass, afloat.moments()[0]])),
            _joined(gravity * tilts[:, None] * np.array([0, 1]), jnp.stack(heave)),
        )


def _ordered(bending: Array, heave: Array) -> Array:
    """Rows of (surge, pitch, each cut) and of heave (whole, float's), in the forces' order."""
    return jnp.concatenate([bending[:1], heave[:1], bending[1:2], heave[1:], bending[2:]])


def _joined(bending: Array, heave: Array) -> Array:
    """The same as [force, motion]. Heave is not coupled to surge and pitch."""
    across = _ordered(bending, jnp.zeros((2, 2)))
    return jnp.stack([across[:, 0], _ordered(0 * bending[:, 0], heave), across[:, 1]], axis=-1)


class Linear(NamedTuple):
    """The forces of a small wave of one frequency: its excitation, less these times the motion."""

    inertia: Array
    damping: Array
    stiffness: Array
    excitation: Array


def linear(device: Device, heave: Matrices, bending: Bending) -> Linear:
    """Lock the bodies together. The first body in heave is the one that includes the float."""

    def locked(coefficients: Array) -> Array:
        """The force on all the bodies, and on the first, when they all move alike."""
        return jnp.stack([coefficients.sum(), coefficients[0].sum()])

    inertia, stiffness = device.matrices()
    return Linear(
        inertia + _joined(bending.bending_mass, locked(heave.added_mass_matrix)),
        _joined(bending.bending_damping, locked(heave.radiation_damping_matrix)),
        stiffness,
        _ordered(bending.bending_excitation, locked(heave.excitation_vector)),
    )


def float_plan(shape: Shape, rules: tuple[Rule, Rule]) -> tuple[Array, Array]:
    """Positions and areas of the float's strips: a disc, less a hole."""
    x, area = rules[0].across(shape.float_diameter)
    inner, hole = rules[1].across(shape.hole_diameter)
    return jnp.append(x, inner), jnp.append(area, -hole)


def drag_strips(
    shape: Shape, heights: Array, rules: tuple[Rule, Rule], count: int, omega: Any, k: Any
) -> list[Drag]:
    """The float's plan, the plate's, and `count` strips down the column with the float's side."""
    s, omega, k = shape, jnp.asarray(omega)[..., None], jnp.asarray(k)[..., None]

    def flow(z: Array, sign: float) -> Array:
        """The vertical amplitude of the water's speed or, with a positive sign, the horizontal."""
        return (
            omega
            * (jnp.exp(k * z) + sign * jnp.exp(-k * (z + 2 * s.depth)))
            / -jnp.expm1(-2 * k * s.depth)
        )

    def plan(x: Array, area: Array, draft: Array, on_float: bool) -> Drag:
        zero, one = jnp.zeros_like(x), jnp.ones_like(x)
        levers = [zero, one, -x, one * on_float, *[zero if on_float else -x] * heights.size]
        return Drag(
            area, jnp.stack(levers), flow(-draft, -1) * (jnp.sin(k * x) + 1j * jnp.cos(k * x))
        )

    (x, area), (across, plate) = float_plan(s, rules), rules[0].across(s.keel_diameter)
    length = (s.spar_draft - s.float_draft) / count
    z = jnp.append(-s.rim_draft / 2, -s.float_draft - length * (np.arange(count) + 0.5))
    side = s.float_diameter * s.side_draft
    areas = jnp.append(side, jnp.full(count, s.spar_diameter * length))
    levers = jnp.vstack([jnp.ones_like(z), 0 * z, z, 0 * z, minimum(z - heights[:, None], 0)])
    return once(
        [
            plan(x, s.float_drag * area, s.float_draft, True),
            plan(across, s.plate_drag * plate, s.spar_draft, False),
            Drag(s.side_drag * areas, levers, flow(z, 1) + 0j),
        ]
    )
