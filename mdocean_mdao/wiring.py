"""Read a model's connections: for inputs that nothing feeds, and for what a change reaches."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter

import openmdao.api as om

from .case import INPUTS
from .core.private import AUTO_IVC, is_exponent
from .errors import InputError


def refuse_missing(readers: Mapping[str, list[str]]) -> None:
    """Raise `InputError` if there are any variables here, each with the inputs that read it."""
    named = [
        f"{name}, read by {', '.join(path.rpartition('.')[0] for path in paths)}"
        for name, paths in readers.items()
    ]
    if named:
        raise InputError(
            f"No discipline gives {'; '.join(named)}. One that replaces another must give every "
            "output that the others read, and one that is added can read only what the model has."
        )


def unfed_inputs(
    model: om.Group, inside: str, known: list[str], given: Collection[str]
) -> list[str]:
    """A warning for each of a user's inputs that looks like a misspelling of a `known` name.

    That is one which is very like such a name, or which still has OpenMDAO's default of 1. Outside
    the group whose path is `inside`, the second kind must also be somewhat like one. The case has
    `given` some their values.
    """
    designs, found = {meta["source"] for meta in model.get_design_vars().values()}, []
    for path, meta in model.get_io_metadata("input", [], return_rel_names=False).items():
        reader, _, name = path.rpartition(".")
        if meta["discrete"] or re.split("[.:]", meta["prom_name"])[-1] in (*INPUTS, *given):
            continue
        if not (source := model.get_source(path)).startswith(AUTO_IVC) or source in designs:
            continue
        if is_exponent(model, path):
            continue
        value, near = model.get_val(source), get_close_matches(name, known)
        suspect = (value == 1).all() and (near or not inside or path.startswith(f"{inside}."))
        if suspect or get_close_matches(name, known, cutoff=0.9):
            guess = f" Did you mean {' or '.join(map(repr, near))}?" * bool(near)
            found.append(
                f"Nothing feeds the input '{name}' of {reader}, so it stays at "
                f"{value.flat[0]:g}.{guess} If it is a parameter of your own, give it a value."
            )
    return list(dict.fromkeys(found))


@lru_cache(maxsize=4)
def downstream(model: om.Group, inputs: frozenset[str]) -> list[om.ExplicitComponent] | None:
    """The components that some inputs reach, in their order; None if they need a solver."""
    readers, feeders = defaultdict(set), defaultdict(set)
    for path in model.get_io_metadata("input", [], return_rel_names=False):
        reader, source = path.rpartition(".")[0], model.get_source(path)
        readers[source if source.startswith(AUTO_IVC) else source.rpartition(".")[0]].add(reader)
    waiting, reached = [name for each in inputs for name in readers[model.get_source(each)]], set()
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            waiting += readers[name]
            for reader in readers[name]:
                feeders[reader].add(name)
    parts = {part.pathname: part for part in model.system_iter(typ=om.ExplicitComponent)}
    try:
        order = list(TopologicalSorter({name: feeders[name] for name in reached}).static_order())
    except CycleError:
        return None
    return [parts[name] for name in order] if reached <= parts.keys() else None
