"""Every key of a case: its name, unit, default, range and description.

Defaults are the RM3 device at Humboldt Bay, from the RM3 report (Neary et al., SAND2014-9040) and
MDOcean (McCabe, Dietrich and Haji; MIT licence).
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic.fields import FieldInfo

FORMAT = 1
PATH_KEYS = ("site.resource", "site.storms", "hydro.file")  # text under these keys names a file


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Whole = Annotated[int, BeforeValidator(_whole)]
Pair = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=2, max_length=2)]


def _number(
    default: float | None, units: str | None, text: str, name: str = "", **more: Any
) -> Any:
    """A model input, called `name` there if not by its key. Positive unless `ge` is given."""
    extra = {"units": units, "variable": name, "bounds": more.pop("bounds", None)}
    if "ge" not in more:
        more.setdefault("gt", 0)
    return Field(default, description=text, json_schema_extra=extra, **more)


def _setting(default: Any, text: str, **more: Any) -> Any:
    """A choice that shapes the model, and so cannot be differentiated."""
    return Field(default, description=text, **more)


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )


class Design(Section):
    """The twelve design variables. Bounds limit the optimiser only."""

    spar_diameter: float = _number(6.0, "m", "Diameter of the spar's column", bounds=(6, 12))
    float_diameter: float = _number(20.0, "m", "Outer diameter of the float", bounds=(10, 80))
    float_draft: float = _number(3.2, "m", "Draft of the float's lowest point", bounds=(0.5, 20))
    spar_height: float = _number(44.0, "m", "Height of the spar, keel to top", bounds=(20, 100))
    stroke: float = _number(4.0, "m", "Travel of the float on the spar, each way", bounds=(0.5, 10))
    max_force: float = _number(7e6, "N", "Force rating of the generator", bounds=(5e4, 3e7))
    max_power: float = _number(286e3, "W", "Power rating of the generator", bounds=(1e4, 3e6))
    float_plate_thickness: float = _number(
        0.014224, "m", "Thickness of the float's bottom", bounds=(0.00127, 0.0254)
    )
    spar_wall_thickness: float = _number(
        0.0254, "m", "Thickness of the column's wall", bounds=(0.005, 0.0508)
    )
    damping_plate_thickness: float = _number(
        0.0254, "m", "Thickness of the damping plate's steel", bounds=(0.00127, 0.0508)
    )
    float_stiffener_height: float = _number(
        0.4064, "m", "Height of the float's stiffeners", bounds=(0.02, 3)
    )
    plate_stiffener_height: float = _number(
        0.5588, "m", "Height of the plate's taller stiffeners", bounds=(0.05, 2)
    )


class Proportions(Section):
    """Dimensions that follow the design variables."""

    plate_diameter_ratio: float = _number(5.0, None, "Plate diameter over spar diameter", gt=1)
    spar_draft_ratio: float = _number(35 / 6, None, "Spar draft over spar diameter")
    plate_height_ratio: float = _number(
        0.0254 / 6, None, "Plate's outside height over spar diameter"
    )
    float_height_ratio: float = _number(5.2 / 3.2, None, "Float height over float draft", gt=1)
    float_rim_draft_ratio: float = _number(
        2 / 3.2, None, "Draft at the float's rim over float draft", le=1
    )
    float_inner_diameter_ratio: float = _number(
        6.5 / 6, None, "Diameter of the float's hole over spar diameter", ge=1
    )
    float_flat_fraction: float = _number(
        0.0, None, "Share of the float's width that has a flat bottom", ge=0, le=0.999
    )


class Site(Section):
    """The sea and its waves."""

    name: str | None = _setting(None, "A name for summaries and reports")
    resource: str | None = _setting(
        None, "Path of a wave file, from the case file's folder; Humboldt Bay if absent"
    )
    period: Literal["energy", "peak"] | None = _setting(
        None, "What the wave file's periods are, where it does not say"
    )
    rows: Literal["height", "period"] | None = _setting(
        None, "What the rows of a wave table are, where it does not say"
    )
    depth: float = _number(85.0, "m", "Water depth", le=11000)
    water_density: float = _number(1000.0, "kg/m**3", "Density of the water")
    gravity: float = _number(9.8, "m/s**2", "Acceleration of gravity")
    storms: Annotated[list[Pair], Field(min_length=1, max_length=200)] | str = _setting(
        [
            [5.0, 5.57],
            [7.0, 8.76],
            [9.0, 12.18],
            [11.22, 17.26],
            [9.0, 21.09],
            [7.0, 24.92],
            [5.0, 31.7],
        ],
        "Storms as [Hs in m, period in s] pairs, or the path of a contour file; "
        "Humboldt Bay's 100-year storms (Berg 2011) if absent",
    )
    storm_height_factor: float = _number(1.9, None, "Height of a storm's regular wave over its Hs")


class Waves(Section):
    """How a sea state is modelled. The other keys act in the spectral model only."""

    model: Literal["regular", "spectral"] = _setting(
        "regular", "One regular wave of the same power, or a spectrum"
    )
    peak_enhancement: float = _setting(
        1.0, "JONSWAP's gamma; 1 is the Pierson-Moskowitz spectrum", ge=1, le=10
    )
    exceedance: float = _number(0.01, None, "Probability that a wave passes a motion limit", lt=1)
    frequency_step: float = _setting(
        0.035, "Relative spacing of the frequency grid", ge=0.005, le=0.1
    )


class Hydro(Section):
    """How added mass, damping and excitation are found."""

    method: Literal["meem", "paper", "file"] = _setting(
        "meem", "The whole device, the paper's approximation, or hydro.file"
    )
    file: str | None = _setting(
        None, "Path of a Capytaine .nc file, or of a WAMIT .1 file with its .3 or .2 beside it"
    )
    float_dof: str | Whole | None = _setting(
        None, "The float's heave in that file: a Capytaine name or a WAMIT mode number"
    )
    spar_dof: str | Whole | None = _setting(None, "The spar's heave in that file")
    wamit_length: float = _setting(1.0, "WAMIT's length scale ULEN, in m", gt=0)
    modes: Whole | None = _setting(
        None, "Eigenfunctions in the open sea; chosen from the depth if absent", ge=8, le=1600
    )
    steps: Whole = _setting(5, "Rings that stand for the float's cone", ge=1, le=32)
    coupling: bool = _setting(True, "Keep the added mass and damping between the two bodies")


class Drag(Section):
    """Quadratic drag on each body's plan area."""

    float_coefficient: float = _number(
        1.0, None, "Drag coefficient of the float", "float_drag_coefficient", ge=0
    )
    plate_coefficient: float = _number(
        1.0, None, "Drag coefficient of the plate", "plate_drag_coefficient", ge=0
    )


class Control(Section):
    """The controller and the limits that it keeps."""

    type: Literal["reactive", "damping", "fixed"] = _setting(
        "reactive", "Best damping and stiffness, best damping, or the gains below"
    )
    power_limit: Literal["average", "instantaneous"] = _setting(
        "average", "The power that design.max_power caps"
    )
    damping: float = _number(1.2e6, "N*s/m", "Damping of the fixed controller", "fixed_damping")
    stiffness: float = _number(
        0.0, "N/m", "Stiffness of the fixed controller", "fixed_stiffness", ge=None
    )
    fixed_spar: bool = _setting(False, "Hold the spar still, which leaves one degree of freedom")
    max_mechanical_power: float | None = _number(
        None, "W", "Controller's limit on average power into the generator"
    )
    max_apparent_power: float | None = _number(
        None, "W", "Controller's limit on apparent electrical power"
    )
    stability_fraction: float = _number(
        0.99, None, "Share of the hydrostatic stiffness that the PTO may cancel", le=1
    )
    travel_fraction: float = _number(
        0.1, None, "Largest motion of a body over the water depth beneath it"
    )


class Pto(Section):
    """The power take-off, from the bodies to the wire. The defaults make it ideal."""

    efficiency: float = _number(
        0.8, None, "Efficiency after the generator's terminals", "pto_efficiency", le=1
    )
    gear_radius: float = _number(1.0, "m", "Travel of the float for each radian of the shaft")
    shaft_inertia: float = _number(0.0, "kg*m**2", "Inertia of the shaft and rotor", ge=0)
    shaft_friction: float = _number(0.0, "N*m*s", "Viscous friction of the shaft, per radian", ge=0)
    shaft_stiffness: float = _number(0.0, "N*m", "Stiffness of the shaft, per radian", ge=0)
    torque_constant: float = _number(1.0, "N*m/A", "Generator torque for each ampere")
    winding_resistance: float = _number(0.0, "ohm", "Resistance of the winding", ge=0)
    winding_inductance: float = _number(0.0, "H", "Inductance of the winding", ge=0)


class Material(Section):
    """The steel."""

    density: float = _number(7850.0, "kg/m**3", "Density of the steel", "steel_density")
    youngs_modulus: float = _number(200e9, "Pa", "Young's modulus")
    poisson_ratio: float = _number(0.3, None, "Poisson's ratio", lt=0.5)
    yield_strength: float = _number(248e6, "Pa", "Yield strength")
    endurance_limit: float = _number(180e6, "Pa", "Endurance limit")


class Structure(Section):
    """Structural requirements, and the parts that keep their size."""

    min_safety_factor: float = _number(1.5, None, "Least safety factor allowed")
    max_slenderness: float = _number(0.809, None, "Largest plate slenderness allowed")
    pto_volume: float = _number(254.47, "m**3", "Room that the PTO takes inside the spar", ge=0)
    pto_tube_diameter: float = _number(0.508, "m", "Diameter of the six tubes from float to PTO")
    pto_tube_thickness: float = _number(0.0127, "m", "Wall thickness of those tubes")
    cap_thickness: float = _number(0.0762, "m", "Total thickness of the column's end caps", ge=0)
    bracket_volume: float = _number(
        12 * 2.312 * 0.0254, "m**3", "Steel in the column's brackets", ge=0
    )
    brace_diameter: float = _number(1.2192, "m", "Diameter of the plate's four braces")
    brace_thickness: float = _number(0.0254, "m", "Wall thickness of the braces")
    brace_angle: float = _number(math.atan(17.5 / 15), "rad", "Rise of the braces", lt=1.5)


class Fatigue(Section):
    """Fatigue in the spectral model. The S-N curve is D of DNV-RP-C203, in protected seawater."""

    life: float = _number(20.0, "yr", "Least fatigue life allowed", "required_life")
    log_intercept_3: float = _number(
        11.764, None, "log10 of the cycles at 1 MPa of range, on the branch of slope 3"
    )
    log_intercept_5: float = _number(
        15.606, None, "The same on the branch of slope 5, for small ranges"
    )
    stress_concentration: float = _number(1.0, None, "Stress at a weld over the stress computed")


class Economics(Section):
    """Costs in 2012 US dollars. Each is C_large + (C_single - C_large) devices^-exponent."""

    devices: Whole = _number(100, None, "Devices in the farm", ge=1)
    fixed_charge_rate: float = _number(
        0.113, "1/yr", "Share of the capital charged each year", ge=0
    )
    array_efficiency: float = _number(
        0.95 * 0.98, None, "Availability times transmission efficiency", le=1
    )
    fixed_cost_single: float = _number(
        13.92e6, "USD", "Capital cost that no design changes, for one device", ge=0
    )
    fixed_cost_large: float = _number(
        1.24e6, "USD", "The same, for each device of a large farm", ge=0
    )
    fixed_cost_exponent: float = _number(0.741, None, "Exponent of the fixed cost", ge=0)
    steel_price_single: float = _number(4.294, "USD/kg", "Price of structure, for one device")
    steel_price_large: float = _number(2.387, "USD/kg", "Price of structure in a large farm")
    steel_price_exponent: float = _number(0.481, None, "Exponent of the price of structure", ge=0)
    pto_cost_single: float = _number(
        93.64e3, "USD", "PTO cost that no rating changes, for one device", ge=0
    )
    pto_cost_large: float = _number(
        92.59e3, "USD", "The same, for each device of a large farm", ge=0
    )
    power_price_single: float = _number(
        1.355, "USD/W", "Price of power rating, for one device", ge=0
    )
    power_price_large: float = _number(
        0.4454, "USD/W", "Price of power rating in a large farm", ge=0
    )
    force_price_single: float = _number(
        0.0204, "USD/N", "Price of force rating, for one device", ge=0
    )
    force_price_large: float = _number(
        0.0086, "USD/N", "Price of force rating in a large farm", ge=0
    )
    pto_exponent: float = _number(0.206, None, "Exponent of the three PTO terms", ge=0)
    opex_single: float = _number(1.193e6, "USD/yr", "Operating cost, for one device", ge=0)
    opex_large: float = _number(0.0, "USD/yr", "The same, for each device of a large farm", ge=0)
    opex_exponent: float = _number(0.557, None, "Exponent of the operating cost", ge=0)


class Calibration(Section):
    """The model's only fitted factors, each to the RM3 report. Set them to 1 for physics alone."""

    mass: float = _number(
        1.12, None, "Factor on steel mass, for parts not modelled", "mass_calibration"
    )
    storm_force: float = _number(
        0.32, None, "Factor on storm load, to the report's tank test", "storm_force_calibration"
    )
    power: float = _number(
        0.46, None, "Factor on power, to the report's irregular seas", "power_calibration"
    )


class Solver(Section):
    """How the loop of drag, controller and response is converged."""

    nonlinear: Literal["nlbgs", "newton"] = _setting("nlbgs", "OpenMDAO's solver for the loop")
    seed: bool = _setting(True, "Start it from a fast solve of each sea state by itself")


class Optimize(Section):
    """What `optimize` and the optimisation studies do."""

    objective: Literal["lcoe", "design_cost", "average_power"] = _setting(
        "lcoe", "Least LCOE, least design cost or most power"
    )
    optimizer: Literal["slsqp", "pyoptsparse-slsqp", "ipopt"] = _setting(
        "slsqp", "SciPy's SLSQP, or pyOptSparse's SLSQP or IPOPT"
    )
    fixed: list[str] = _setting([], "Design variables that keep their values")
    bounds: dict[str, Pair] = _setting({}, "Other bounds, as variable = [lower, upper]")
    min_power: float | None = _setting(
        None, "Least average power that the optimum must give, in W", gt=0
    )
    tolerance: float = _setting(
        1e-7, "Relative change of the objective at which to stop", gt=0, le=1e-2
    )
    max_iterations: Whole = _setting(300, "Iterations before giving up", ge=1)


class Case(Section):
    """A device, its site, and how to analyse and optimise it."""

    format: Whole = FORMAT
    design: Design = Field(default_factory=Design)
    proportions: Proportions = Field(default_factory=Proportions)
    site: Site = Field(default_factory=Site)
    waves: Waves = Field(default_factory=Waves)
    hydro: Hydro = Field(default_factory=Hydro)
    drag: Drag = Field(default_factory=Drag)
    control: Control = Field(default_factory=Control)
    pto: Pto = Field(default_factory=Pto)
    material: Material = Field(default_factory=Material)
    structure: Structure = Field(default_factory=Structure)
    fatigue: Fatigue = Field(default_factory=Fatigue)
    economics: Economics = Field(default_factory=Economics)
    calibration: Calibration = Field(default_factory=Calibration)
    solver: Solver = Field(default_factory=Solver)
    optimize: Optimize = Field(default_factory=Optimize)

    def __getitem__(self, key: str) -> Any:
        """The value of a dotted key."""
        section, name = key.split(".")
        return getattr(getattr(self, section), name)

    def inputs(self) -> dict[str, Any]:
        """Every numeric parameter, by its name in the model."""
        sections = vars(self)
        return {name: vars(sections[section])[key] for name, section, key in _INPUT_PLACES}

    def bounds(self, variable: str) -> tuple[float, float]:
        """The optimiser's bounds on a design variable."""
        lower, upper = self.optimize.bounds.get(variable) or INPUTS[variable].extra["bounds"]
        return lower, upper


class Key(NamedTuple):
    """A dotted key of the case."""

    name: str
    field: FieldInfo
    extra: dict[str, Any]

    @property
    def variable(self) -> str | None:
        """Its name as a model input, if it is one."""
        return (self.extra["variable"] or self.name.split(".")[1]) if self.extra else None


SECTIONS: dict[str, Any] = {
    name: field.annotation for name, field in Case.model_fields.items() if name != "format"
}


def _keys() -> Iterator[Key]:
    for section, model in SECTIONS.items():
        for name, field in model.model_fields.items():
            yield Key(f"{section}.{name}", field, field.json_schema_extra or {})


KEYS = {key.name: key for key in _keys()}
INPUTS = {key.variable: key for key in KEYS.values() if key.variable}
_INPUT_PLACES = [(name, *key.name.split(".")) for name, key in INPUTS.items()]
DESIGN_VARIABLES = tuple(Design.model_fields)
