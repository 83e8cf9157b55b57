"""What a case needs to know about a type of device. Each type says it in its own `keys.py`."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any, NamedTuple

from ..dimensions import HullForm

FOLDERS = {"two-body": "two_body", "buoy": "buoy"}  # within `devices/`, by the `device` key


class DeviceKeys(NamedTuple):
    """A type of device, as a case sees it.

    Attributes:
        foreign: The keys that it does not use. A whole section is written as "name.".
        heave_modes: For each body that can heave by itself, whether the float and whether the
            column move with it.
        dimensions: Works out its dimensions from the model's inputs, both by name.
        keys_of_hull: The inverse of `dimensions`: gives the dotted keys that build a hull.
        impossibility: Says why a hull and the model's inputs make no such device, or gives None.
            Its last argument allows a spar that is too short for its float.
        draft_keys: The keys that set its draft. The last one is changed to suit shallow water.
        height_key: The key of its column's height, which is lowered with the draft; or None if the
            height follows the draft by itself.
        defaults: Its own defaults, by key.
        implied_defaults: Gives the defaults that follow other keys, from the case as it is stated
            and a function that gives a key's stated or default value.
        borrowed_keys: Gives the foreign keys that act in a case after all, by setting a default.
        idle_keys: Gives the keys that its own settings make idle in a case.
        checksum_keys: Keys that count in the checksums of its studies and folders, though no case
            sets them. They keep those checksums the same from one release to the next.
        end_stop_key: The key that gives the stiffness of its end stops.
        bounds: Its own bounds, by design variable.
        constants: The model inputs of some foreign keys. Those of the others are None.
        derived: Gives the inputs that follow from its own keys, from all the inputs by name.
        absent: The variables of other devices that its physics must not read.
        needs: The only values that some keys may have.
        hydro_methods: The values that `hydro.method` may have.
        not_checked: What no check of the full model covers, for a report's first screen.
        warnings: Gives the warnings that a case of this device deserves.
    """

    foreign: tuple[str, ...]
    heave_modes: tuple[tuple[int, int], ...]
    dimensions: Callable[[Mapping[str, Any]], dict[str, Any]]
    keys_of_hull: Callable[[HullForm], dict[str, float]]
    impossibility: Callable[[HullForm, Mapping[str, Any], bool], str | None]
    draft_keys: tuple[str, ...]
    height_key: str | None = None
    defaults: Mapping[str, Any] = {}
    implied_defaults: Callable[[Any, Callable[[str], Any]], dict[str, Any]] = lambda case, value: {}
    borrowed_keys: Callable[[Any], tuple[str, ...]] = lambda case: ()
    idle_keys: Callable[[Any], tuple[str, ...]] = lambda case: ()
    checksum_keys: Mapping[str, Any] = {}
    end_stop_key: str = "pto.end_stop_stiffness"
    bounds: Mapping[str, tuple[float, float]] = {}
    constants: Mapping[str, float] = {}
    derived: Callable[[Mapping[str, Any]], dict[str, Any]] = lambda inputs: {}
    absent: tuple[str, ...] = ()
    needs: Mapping[str, Any] = {}
    hydro_methods: tuple[str, ...] = ("meem", "file")
    not_checked: str = ""
    warnings: Callable[[Any], list[str]] = lambda case: []

    @property
    def column_moves_with_float(self) -> bool:
        """Whether the float's body includes the column, in its waterplane and its volume."""
        return bool(self.heave_modes[0][1])


def dotted_keys(**sections: str) -> tuple[str, ...]:
    """Dotted keys, from each section's names with spaces between them."""
    return tuple(
        f"{section}.{name}" for section, names in sections.items() for name in names.split()
    )


def by_name(*parts: Any) -> dict[str, Any]:
    """The fields of some named tuples, in one dictionary."""
    return {name: value for part in parts for name, value in part._asdict().items()}


def device_module(device: str, name: str) -> Any:
    """A module in the folder of a type of device, such as its `keys` or its `drawing`."""
    return import_module(f"...devices.{FOLDERS[device]}.{name}", __package__)


DEVICES: dict[str, DeviceKeys] = {name: device_module(name, "keys").KEYS for name in FOLDERS}
