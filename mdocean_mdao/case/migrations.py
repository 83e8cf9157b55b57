"""What the files of earlier releases held, so that they still open."""

from typing import Any

from .schema import KEYS, Case

# How many keys each section had in the first release. New keys go at the end of a section.
_FIRST_RELEASE = {
    "design": 12,
    "proportions": 7,
    "site": 9,
    "waves": 4,
    "hydro": 8,
    "drag": 2,
    "control": 9,
    "pto": 8,
    "material": 5,
    "structure": 10,
    "fatigue": 4,
    "economics": 19,
    "calibration": 3,
    "solver": 2,
    "optimize": 7,
}

# The full model of format 1 had the calibrated model's defaults for these keys.
_CHANGED = (
    "site.water_density",
    "storm.irregular",
    *(name for name, key in KEYS.items() if name.startswith("storm.") and "_factor" in name),
    "structure.corrosion",
    "structure.web_slenderness",
    "structure.ring_slenderness",
    "structure.float_bending_factor",
    "fatigue.stress_concentration",
    "mooring.anchor_safety_factor",
    "mooring.dynamic_stiffness",
    "mooring.stiffening",
    "mooring.headings",
    "mooring.broken_leg",
    "pto.model",
    "control.parked_fraction",
    "control.clipping_stroke",
    "control.stability_fraction",
)
FORMAT_1_ASSUMPTIONS = {name: KEYS[name].field.default for name in _CHANGED}
# What format 1 leaves out, and the key whose old value shows that a case still does.
_OMISSIONS = {
    "storm.irregular": "irregular storms",
    "mooring.stiffening": "the rope's stiffness in waves",
    "mooring.headings": "a second heading",
    "mooring.broken_leg": "a broken leg",
    "fatigue.stress_concentration": "the welds' class",
    "structure.corrosion": "corrosion",
    "structure.web_slenderness": "the limit on the stiffeners' slenderness",
    "structure.float_bending_factor": "the extra bending of the float's outer bays",
    "pto.model": "the PTO's peak rating, losses and friction",
    "control.parked_fraction": "the cut-out",
}
_CHOSEN_OMISSIONS = 2  # so few are taken for a user's own choice, and get no warning
KEYS_AFTER_FORMAT_2 = ("economics.mooring_in_fixed_cost",)  # that its release did not have
NEW_RESULTS = "annual_energy_per_device", "capacity_factor", "width"  # that format 1's cases get


def migrate(data: dict[str, Any]) -> None:
    """Bring a case's tables from format 1 to the newest, in place, with the same meaning."""
    if type(data.get("format")) is not int or data["format"] != 1:
        return
    del data["format"]
    for key, value in FORMAT_1_ASSUMPTIONS.items() if data.get("model") == "full" else ():
        section, name = key.split(".")
        if isinstance(table := data.setdefault(section, {}), dict):
            table.setdefault(name, value)


def outdated(case: Case) -> list[str]:
    """The warning that names the assumptions of format 1 which a full case still keeps."""
    omitted = [
        words
        for key, words in _OMISSIONS.items()
        if case.states(key) and case[key] == FORMAT_1_ASSUMPTIONS[key]
    ]
    if case.model != "full" or len(omitted) <= _CHOSEN_OMISSIONS:
        return []
    return [
        "This case has assumptions of format 1, whose design loads are too low. It leaves out "
        f"{'; '.join(omitted[:-1])}; and {omitted[-1]}. To upgrade, write format = 2 in its file, "
        "remove any keys that state those assumptions (see docs/commands.md), and optimise or size "
        "it again."
    ]


def as_format_1(case: Case) -> dict[str, Any] | None:
    """Every key of a case as the first release listed them, unless the case uses a later key."""
    data = case.model_dump()
    old = {name: dict(list(data[name].items())[:count]) for name, count in _FIRST_RELEASE.items()}
    kept = {f"{section}.{name}" for section, table in old.items() for name in table}
    return None if case.changes().keys() - kept else {"format": 1, **old}
