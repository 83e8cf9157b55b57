"""Every use of a part of a library that is not its public interface.

`tests/core/test_private.py` fails if an upgrade removes one.
"""

from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import reduce
from typing import Any

import openmdao.api as om

UNCOUNTED = {"_nrt": False}  # Numba's option to count no references to arrays


def wanted_inputs(component: om.ExplicitComponent, names: Iterable[str]) -> list[str]:
    """The inputs whose partials the derivatives under way will use."""
    relevant = component._relevance.is_relevant
    return [name for name in names if relevant(f"{component.pathname}.{name}")]


class Cycle(om.Group):
    """A group whose components all lie on one cycle.

    OpenMDAO warns that it will not split a group that has a direct solver around an optimiser's
    loop. It cannot split a cycle in any case, so there is nothing to warn of.
    """

    def _get_relevance_modifiers(self, grad_groups: Any, always_opt_comps: Any) -> None:
        pass


def refresh(group: om.Group) -> None:
    """Bring a group's own list of variables up to date, within its `configure`."""
    group._setup_var_data()


def connected_inputs(group: om.Group) -> set[str]:
    """The inputs that a group's `connect` feeds."""
    return set(group._manual_connections)


def groups_without_default(group: om.Group, name: str) -> Iterator[om.Group]:
    """A group, and those to which it promotes an input, until one has a default for that input."""
    root = group._problem_meta["model_ref"]()
    while name not in group._group_inputs:
        yield group
        patterns = [entry[0] for kind in ("any", "input") for entry in group._var_promotes[kind]]
        if not any(isinstance(each, str) and fnmatchcase(name, each) for each in patterns):
            return
        group = reduce(getattr, group.pathname.split(".")[:-1], root)
