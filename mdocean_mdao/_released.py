"""Import paths that programs written for the first release use, and where they lead now."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "compilation": "core.compilation",
    "diagrams": "reporting.diagrams",
    "report": "reporting.report",
}


def _compiled(owner: Callable, key: object, function: Callable, *arguments: Any) -> Callable:
    """Scripts compiled the hydrodynamics with this. It now runs as it is, and cannot be traced."""
    return function


class _Moved(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        package, old = name.partition(".")[::2]
        return ModuleSpec(name, self) if package == __package__ and old in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        names = vars(import_module(f".{_MOVED[old]}", __package__))
        vars(module).update({name: value for name, value in names.items() if name[0] != "_"})
        if old == "compilation":
            vars(module)["compiled"] = _compiled


sys.meta_path.append(_Moved())
