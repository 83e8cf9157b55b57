"""Keys of the controller and the power take-off."""

from typing import Literal

from .fields import Section, number, setting


class Control(Section):
    """The controller and the limits that it keeps."""

    type: Literal["reactive", "damping", "fixed"] = setting(
        "reactive", "Best damping and stiffness, best damping, or the gains below"
    )
    power_limit: Literal["average", "instantaneous"] = setting(
        "average", "The power that design.max_power caps"
    )
    damping: float = number(1.2e6, "N*s/m", "Damping of the fixed controller", "fixed_damping")
    stiffness: float = number(
        0.0, "N/m", "Stiffness of the fixed controller", "fixed_stiffness", ge=None
    )
    fixed_spar: bool = setting(False, "Hold the spar still, which leaves one degree of freedom")
    max_mechanical_power: float | None = number(
        None, "W", "Controller's limit on average power into the generator"
    )
    max_apparent_power: float | None = number(
        None, "W", "Controller's limit on apparent electrical power"
    )
    stability_fraction: float = number(
        0.99, None, "Share of the hydrostatic stiffness that the PTO may cancel", le=1
    )
    travel_fraction: float = number(
        0.1, None, "Largest motion of a body over the water depth beneath it"
    )


class Pto(Section):
    """The power take-off, from the bodies to the wire. The defaults make it ideal."""

    efficiency: float = number(
        0.8, None, "Efficiency after the generator's terminals", "pto_efficiency", le=1
    )
    gear_radius: float = number(1.0, "m", "Travel of the float for each radian of the shaft")
    shaft_inertia: float = number(0.0, "kg*m**2", "Inertia of the shaft and rotor", ge=0)
    shaft_friction: float = number(0.0, "N*m*s", "Viscous friction of the shaft, per radian", ge=0)
    shaft_stiffness: float = number(0.0, "N*m", "Stiffness of the shaft, per radian", ge=0)
    torque_constant: float = number(1.0, "N*m/A", "Generator torque for each ampere")
    winding_resistance: float = number(0.0, "ohm", "Resistance of the winding", ge=0)
    winding_inductance: float = number(0.0, "H", "Inductance of the winding", ge=0)
