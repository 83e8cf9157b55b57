"""The register of the model's variables, in which each discipline declares those it computes."""

import re
from typing import Any, NamedTuple

from ..case.schema import INPUTS, PARAMETERS


class Variable(NamedTuple):
    """An array of `shape`, repeated `per` frequency, sea state, storm or regular wave.

    A size in `shape` may be a name, such as "dof", which each plan gives a number. A complex value
    has a last axis of (real, imaginary). `scale` is a typical size. For an array of smooth margins,
    `minima` names the scalar constraint that each column counts towards. A result that is the
    `largest_of` an array is limited entry by entry, which has no kinks. A `steady` variable seldom
    depends on the design, so the Jacobians of its readers leave it out until it is needed.
    """

    units: str | None
    description: str
    per: str | None = None
    shape: tuple[Any, ...] = ()
    complex: bool = False
    scale: float = 1.0
    minima: tuple[str, ...] = ()
    largest_of: str = ""
    steady: bool = False


VARIABLES = {
    name: Variable(key.extra["units"], str(key.field.description), steady=name in PARAMETERS)
    for name, key in INPUTS.items()
}


def declare(**variables: Variable) -> None:
    """Add variables to the register. A name has one meaning throughout the model."""
    for name, variable in variables.items():
        if VARIABLES.setdefault(name, variable) != variable:
            raise ValueError(f"The variable {name} is already declared, with another meaning.")


def margin(requirement: str) -> Variable:
    """A constraint, which is met at zero or above. Its name ends in `_margin`."""
    return Variable(None, requirement)


def is_constraint(name: str) -> bool:
    """Whether a scalar output is a constraint."""
    return name.endswith("_margin")


def requirement(name: str) -> str:
    """What a constraint asks for. A limit or a user's own has only its name to say so."""
    if name in VARIABLES:
        return VARIABLES[name].description
    if limit := re.fullmatch("(.+)_(lower|upper)_margin", name):
        return f"The result {limit[1]} keeps its {limit[2]} limit"
    return f"Your {name} is not negative"
