"""Every key of a case: its name, unit, default, range and description, in a file for each subject.

Defaults are the RM3 device at Humboldt Bay, from the RM3 report (Neary et al., SAND2014-9040) and
MDOcean (McCabe, Dietrich and Haji; MIT licence).
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, reduce
from operator import attrgetter
from typing import Any, Literal, NamedTuple, get_args

from pydantic import Field, model_validator
from pydantic.fields import FieldInfo

from ..profile import unit_profile
from .costs import LONGEST_LIFE, RM3_YEAR, SHORTEST_LIFE, Economics, Farm
from .device import Design, Hull, Proportions
from .devices import DEVICES, DeviceKeys
from .efficiency import fitted_losses
from .fields import Section, Whole, number, setting
from .flow import Drag, Hydro
from .mooring import Mooring, Tether, starting_legs
from .power import Control, Pto
from .sea import Site, Storm, Waves
from .sites import LEGS, group_name, plain_key, site_key, site_tables, stated_keys
from .solving import Calibration, Optimize, Solver
from .steel import Fatigue, Material, Structure

FORMAT = 2


class Case(Section):
    """A device, its site, and how to analyse and optimise it."""

    format: Whole = FORMAT
    model: Literal["calibrated", "full"] = setting(
        "calibrated",
        "The paper's method, or a device that survives; it chooses other keys' defaults",
    )
    device: Literal["two-body", "buoy"] = setting(
        "two-body", "A float on a spar, or one body on a tether, which needs the full model"
    )
    design: Design = Field(default_factory=Design)
    hull: Hull = Field(default_factory=Hull)
    proportions: Proportions = Field(default_factory=Proportions)
    site: Site = Field(default_factory=Site)
    waves: Waves = Field(default_factory=Waves)
    storm: Storm = Field(default_factory=Storm)
    hydro: Hydro = Field(default_factory=Hydro)
    drag: Drag = Field(default_factory=Drag)
    control: Control = Field(default_factory=Control)
    pto: Pto = Field(default_factory=Pto)
    material: Material = Field(default_factory=Material)
    structure: Structure = Field(default_factory=Structure)
    fatigue: Fatigue = Field(default_factory=Fatigue)
    mooring: Mooring = Field(default_factory=Mooring)
    tether: Tether = Field(default_factory=Tether)
    economics: Economics = Field(default_factory=Economics)
    farm: Farm = Field(default_factory=Farm)
    calibration: Calibration = Field(default_factory=Calibration)
    solver: Solver = Field(default_factory=Solver)
    optimize: Optimize = Field(default_factory=Optimize)
    sites: dict[str, dict[str, Any]] = Field(default_factory=dict)
    parameters: dict[str, float] = Field(default_factory=dict)  # inputs of a user's components
    uncertainty: dict[str, dict[str, list[float]]] = Field(default_factory=dict)

    @model_validator(mode="wrap")
    @classmethod
    def _with_implied_defaults(cls, data: Any, validate: Callable[[Any], "Case"]) -> "Case":
        """Some defaults follow other keys. They count as unset, so that they go on following."""
        stated = validate(data)
        if not (isinstance(data, dict) and (implied := implied_defaults(stated))):
            return stated
        tables = {
            name: table.model_dump(exclude_unset=True) for name, table in stated if name in SECTIONS
        }
        for key, value in implied.items():
            section, name = key.split(".")
            tables[section].setdefault(name, value)
        case = validate(data | tables)
        for table, given in [
            (case, stated),
            *((getattr(case, n), getattr(stated, n)) for n in SECTIONS),
        ]:
            table.model_fields_set.intersection_update(given.model_fields_set)
        return case

    def __getitem__(self, key: str) -> Any:
        """The value of a dotted key."""
        if (plain := plain_key(key)) != key:
            return self.by_site[key.split(".")[1]][plain]
        return reduce(_part, key.split("."), self)

    @property
    def device_keys(self) -> DeviceKeys:
        """What the case's type of device makes of the keys."""
        return DEVICES[self.device]

    @property
    def foreign_keys(self) -> set[str]:
        """The dotted keys that only other types of device use."""
        return FOREIGN[self.device]

    @property
    def by_site(self) -> dict[str, "Case"]:
        """A plain case for each site, by name. A case of one site is its own, under no name."""
        return self._site_cases if self.sites else {"": self}

    @cached_property
    def _site_cases(self) -> dict[str, "Case"]:
        data = self.model_dump(exclude_unset=True)
        return {name: Case.model_validate(site_tables(data, name)) for name in self.sites}

    @property
    def shallowest(self) -> str:
        """The name of the site that leaves the device least room."""
        return min(self.by_site, key=lambda name: self.by_site[name].site.depth)

    @property
    def life_follows_fatigue(self) -> bool:
        """Whether the capital is recovered over fatigue.life, for want of an economics.life."""
        return self.economics.discount_rate is not None and not self.states("economics.life")

    def design_names(self) -> list[str]:
        """The keys of [design] that this device has in this model."""
        return [n for n in self.design.model_dump() if f"design.{n}" not in self.foreign_keys]

    def legs(self) -> list[str]:
        """Those of them that belong to the moorings."""
        return [name for name in self.design_names() if name in LEGS]

    def own_keys(self, site: str) -> list["Key"]:
        """The numeric keys in which a site does not follow the others."""
        names = [*dict(stated_keys(self.sites[site])), *(f"design.{name}" for name in self.legs())]
        given = [name for name in dict.fromkeys(names) if self.by_site[site][name] is not None]
        return [known_key(site_key(site, name)) for name in given if KEYS[name].variable]

    def input_keys(self) -> dict[str, "Key"]:
        """The key of each input of the model: the shared ones, the sites' own and the user's."""
        more = [known_key(f"parameters.{name}") for name in self.parameters]
        more += [key for site in self.sites for key in self.own_keys(site)]
        return INPUTS | {str(key.variable): key for key in more}

    def states(self, key: str) -> bool:
        """Whether the case itself gives a key."""
        if (plain := plain_key(key)) != key:
            return plain in dict(stated_keys(self.sites[key.split(".")[1]]))
        section, _, name = key.rpartition(".")
        table = self[section] if section else self
        return name in (table.model_fields_set if isinstance(table, Section) else table or ())

    def inputs(self, changes: Mapping[str, float] | None = None) -> dict[str, Any]:
        """Every numeric parameter and the float's profile, by their names in the model.

        What the device lacks is None. `changes` are by those names too.
        """
        found, device = dict(zip(INPUTS, _input_values(self), strict=True)), self.device_keys
        # One input has a key in [structure] too.
        found["pto_tube_diameter"] = self.design.pto_tube_diameter or found["pto_tube_diameter"]
        own = {
            str(key.variable): self[key.name] for site in self.sites for key in self.own_keys(site)
        }
        found |= {
            **_LACKING[self.device],
            **device.constants,
            **self.parameters,
            **own,
            **(changes or {}),
        }
        found["float_profile"] = None
        if points := self.hull.profile:
            found["float_profile"] = unit_profile(tuple(map(tuple, points)))
            found["float_rim_draft_ratio"] = found["float_flat_fraction"] = None
        return found | device.derived(found)

    def changes(self) -> dict[str, Any]:
        """The keys whose values are not their defaults."""
        found = {name: self[name] for name, key in KEYS.items() if self[name] != key.field.default}
        for site, table in self.sites.items():
            found |= {site_key(site, key): value for key, value in stated_keys(table)}
        return found | {f"parameters.{name}": value for name, value in self.parameters.items()}

    def variables(self) -> dict[str, "Key"]:
        """The design variables: those of [design] by name, then those of optimize.free by key."""
        own = {name: KEYS[f"design.{name}"] for name in self.design_names()}
        usual = [name for name in _FREE_WHEN_FULL if name not in self.foreign_keys]
        freed = [*(usual if self.model == "full" else ()), *self.optimize.free]
        found = own | {name: known_key(name) for name in freed if label(name) not in own}
        if not (self.sites and self.mooring.model == "sized"):
            return found
        legs = [site_key(site, f"design.{name}") for site in self.sites for name in self.legs()]
        return {n: found[n] for n in found if n not in LEGS} | {n: known_key(n) for n in legs}

    def values(self) -> dict[str, Any]:
        """The value of each design variable."""
        return {name: self[key.name] for name, key in self.variables().items()}

    def holds(self, variable: str) -> bool:
        """Whether optimize.fixed holds a design variable. A leg's name holds it at every site."""
        return bool({variable, label(plain_key(variable))} & set(self.optimize.fixed))

    def bounds(self, variable: str) -> tuple[float, float]:
        """The optimiser's bounds on a design variable."""
        key, given = self.variables()[variable], self.optimize
        if (plain := plain_key(variable)) != variable and variable not in given.bounds | given.free:
            return self.by_site[variable.split(".")[1]].bounds(label(plain))
        usual: Any = key.extra.get("bounds")
        if self.structure.model == "rules" and "rules" in key.extra:
            usual = key.extra["rules"][1]
        usual = self.device_keys.bounds.get(variable, usual)
        if variable == "rope_length":
            usual = usual[0], max(usual[1], 4 * self.site.depth)
        lower, upper = given.bounds.get(variable) or given.free.get(key.name) or usual
        return lower, upper


def _part(table: Any, name: str) -> Any:
    return getattr(table, name) if isinstance(table, Section) else (table or {}).get(name)


class Key(NamedTuple):
    """A dotted key of the case."""

    name: str
    field: FieldInfo
    extra: dict[str, Any]

    @property
    def variable(self) -> str | None:
        """Its name as a model input, if it is one."""
        return (
            (self.extra["variable"] or self.name.split(".")[1]) if "units" in self.extra else None
        )

    @property
    def whole(self) -> bool:
        """Whether it takes whole numbers alone."""
        return self.field.annotation is int or int in _kinds(self.field.annotation)

    @property
    def real(self) -> bool:
        """Whether it takes any real number within its range."""
        return self.field.annotation in (float, float | None)


def _kinds(annotation: Any) -> list:
    return [kind for part in get_args(annotation) for kind in (part, *_kinds(part))]


SECTIONS: dict[str, Any] = {
    name: field.annotation
    for name, field in Case.model_fields.items()
    if name not in ("format", "model", "device", "sites", "parameters", "uncertainty")
}


def _keys() -> Iterator[Key]:
    yield from (Key(name, Case.model_fields[name], {}) for name in ("model", "device"))
    for section, model in SECTIONS.items():
        for name, field in model.model_fields.items():
            yield Key(f"{section}.{name}", field, field.json_schema_extra or {})


KEYS = {key.name: key for key in _keys()}
INPUTS = {key.variable: key for key in KEYS.values() if key.variable}
PARAMETERS = frozenset(  # the inputs that are design variables only if optimize.free says so
    name
    for name, key in INPUTS.items()
    if not (key.name.startswith("design.") or "bounds" in key.extra)
)
FOREIGN = {  # for each device, the keys of the others
    device: {name for name in KEYS if {name, f"{name.split('.')[0]}."} & set(keys.foreign)}
    for device, keys in DEVICES.items()
}
_LACKING = {
    device: {str(KEYS[name].variable): None for name in names if KEYS[name].variable}
    for device, names in FOREIGN.items()
}
PRICES = [key for key in INPUTS.values() if "USD" in (key.extra["units"] or "")]
_input_values = attrgetter(*(key.name for key in INPUTS.values()))
DESIGN_VARIABLES = tuple(
    name for name, field in Design.model_fields.items() if field.default
)  # those of every model
_FREE_WHEN_FULL = [
    key for key in KEYS if "bounds" in KEYS[key].extra and not key.startswith("design.")
]


def key_of(name: str) -> Key | None:
    """A key of `KEYS`; or one of a site, of a limit or of a user's parameter. None if unknown."""
    parts = name.split(".")
    if name in KEYS:
        return KEYS[name]
    if parts[0] == "parameters" and len(parts) == 2:
        field = number(None, None, "An input of your own component", parts[1], ge=None)
        return Key(name, field, field.json_schema_extra)
    if parts[:2] == ["optimize", "limits"] and parts[3:] in (["min"], ["max"]):
        return Key(name, setting(0.0, "A limit on a result"), {})
    if not (key := KEYS.get(plain_key(name))):
        return None
    variable = f"{group_name(parts[1])}:{key.variable}"
    return Key(name, key.field, key.extra | {"variable": variable} if key.variable else key.extra)


def known_key(name: str) -> Key:
    """The same, for a name that has been checked."""
    return key_of(name) or KEYS[name]


def dotted(name: str) -> str:
    """The key that a name stands for: it may be a key, or the name of a model input."""
    if f"design.{name}" in KEYS:
        return f"design.{name}"
    return INPUTS[name].name if name in INPUTS else name


def label(name: str) -> str:
    """How results name a design variable: by its key, less any `design.`."""
    return dotted(name).removeprefix("design.")


_PROFILE_RINGS = 24
_AVAILABILITY = 0.95  # RM3's
# The full model's defaults that need the loads of steel by rule.
_MACHINERY = {
    "pto.model": "rated",
    "control.parked_fraction": 0.002,
    "control.clipping_stroke": 0.12,
    "control.stability_fraction": 0.7,
}


def implied_defaults(stated: Case) -> dict[str, Any]:
    """The defaults that a case's own keys choose in place of the schema's."""
    found: dict[str, Any] = {}

    def option(name: str) -> dict[str, Any]:
        return {key.name: key.extra[name] for key in KEYS.values() if name in key.extra}

    def chosen(key: str) -> Any:
        return stated[key] if stated.states(key) else found.get(key, stated[key])

    if stated.model == "full":
        found |= option("full")
    if chosen("storm.model") == "nonlinear":
        found["calibration.storm_force"] = 1.0
    if chosen("structure.model") == "rules":
        found |= {key: default for key, (default, _) in option("rules").items()}
        if stated.model == "full":
            found |= _MACHINERY
    found |= stated.device_keys.defaults
    if points := stated.hull.profile:
        size = {"design.float_diameter": 2 * points[-1][0], "design.float_draft": points[0][1]}
        found |= size | {"hydro.steps": _PROFILE_RINGS}
    found |= stated.device_keys.implied_defaults(stated, chosen)
    if chosen("pto.model") == "rated":
        found |= {"pto.efficiency": 0.95, "design.peak_power": 3 * stated.design.max_power}
    if stated.pto.efficiency_curve is not None:
        found |= {
            f"pto.{name}": v for name, v in fitted_losses(stated.pto.efficiency_curve)[0].items()
        }
    costs = stated.economics
    if costs.price_year != RM3_YEAR:
        factor = costs.price_index(costs.price_year) / costs.price_index(RM3_YEAR)
        found |= {key.name: factor * found.get(key.name, key.field.default) for key in PRICES}
    if costs.model == "sam":
        found["economics.array_efficiency"] = _AVAILABILITY
    if costs.discount_rate is not None:
        found["economics.life"] = min(max(stated.fatigue.life, SHORTEST_LIFE), LONGEST_LIFE)
    if stated.sites:
        counts = (table["devices"] for table in stated.sites.values())
        found["economics.devices"] = sum(counts)
    if chosen("mooring.model") == "sized":
        found |= {f"design.{name}": size for name, size in starting_legs(stated.site.depth).items()}
    return found
