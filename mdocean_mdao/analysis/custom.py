"""A user's own disciplines, from which any number of models can be built."""

import inspect
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np
import openmdao.api as om

from ..case import Case, override
from ..components.scope import check_system, variables_of
from ..core.variables import VARIABLES
from ..errors import InputError
from ..model import MDF, new_problem
from .added import AddedSystem


def _plain(value: Any) -> Any:
    """The numbers and text in a value, which print the same in every process."""
    if isinstance(value, dict):
        return sorted((str(name), repr(_plain(item))) for name, item in value.items())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return value.tolist()
    return value if isinstance(value, int | float | str) else None


class CustomDisciplines:
    """The keywords of `MDF` that replace or add disciplines.

    Each is a system, which is copied for each model, or a function or class that makes one.
    """

    def __init__(self, keywords: Mapping[str, Any] | None = None) -> None:
        self.replaced = dict(keywords or {})
        self.added = self.replaced.pop("add", None) or {}
        if not isinstance(self.added, Mapping):
            raise InputError('add must map names to systems, as in add={"tower": component}.')
        if isinstance(self.replaced.get("constraints"), Mapping | list | tuple):
            raise InputError("constraints replaces that discipline. Give limits as subject_to.")
        self.names = [*self.replaced, *self.added]
        self.token = uuid.uuid4() if self.names else None  # what its models are kept under

    def keywords(self) -> dict[str, Any]:
        """New systems, for one model."""

        def fresh(systems: Mapping[str, Any]) -> dict[str, Any]:
            return {n: item() if callable(item) else deepcopy(item) for n, item in systems.items()}

        return fresh(self.replaced) | {"add": fresh(self.added)}

    @cached_property
    def parameters(self) -> dict[str, float]:
        """The scalar inputs that are the user's own, with their defaults."""
        inputs, outputs = dict[str, dict](), set(VARIABLES)
        for name, system in self._systems().items():
            check_system(name, system)
            inputs |= variables_of(system, "input")
            outputs.update(variables_of(system, "output"))
        own = {name: meta for name, meta in inputs.items() if name.isidentifier()}
        return {
            name: np.asarray(meta["val"], float).item()
            for name, meta in own.items()
            if name not in outputs and meta["size"] == 1
        }

    def stating(self, case: Case, names: Iterable[str]) -> Case:
        """The same case, which gives any of the user's parameters among these names its value."""
        wanted = {name.removeprefix("parameters.") for name in names} - case.parameters.keys()
        own = {
            f"parameters.{n}": self.parameters[n] for n in sorted(wanted & self.parameters.keys())
        }
        return override(case, own) if own else case

    def problem(self, case: Case) -> om.Problem:
        """One that is set up, to show what its model has and that it connects."""
        return new_problem(MDF(case, **self.keywords())).setup()

    def _systems(self) -> dict[str, Any]:
        systems = self.keywords()
        return {name: each for name, each in (systems.pop("add") | systems).items() if each}

    def description(self) -> list:
        """Each system's code and settings, to tell one study from another."""
        found: list = [self.names]
        found += [each.checksum for each in self.added.values() if isinstance(each, AddedSystem)]
        for top in self._systems().values():
            for system in top.system_iter(include_self=True):
                with suppress(OSError, TypeError):  # a class that was typed in has no source
                    if not type(system).__module__.startswith("openmdao."):
                        found.append(inspect.getsource(type(system)))
                found += [_plain(vars(system)), _plain(dict(system.options.items()))]
        return found


NO_CUSTOM = CustomDisciplines()
