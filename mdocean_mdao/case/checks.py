"""Rules that span several keys of a case."""

from pathlib import Path

from ..errors import InputError
from ..geometry.dimensions import impossibility
from .schema import Case


def check_case(case: Case) -> None:
    """Raise `InputError` for an impossible device, a missing file or settings that conflict."""
    values = case.inputs()
    if reason := impossibility(values, allow_short_spar=True):
        raise InputError(reason)
    for key in ("site.resource", "site.storms", "hydro.file"):
        if isinstance(case[key], str) and not Path(case[key]).is_file():
            raise InputError(f"{key}: there is no file {case[key]}. Check the path.")
    for name, (lower, upper) in case.optimize.bounds.items():
        if lower >= upper:
            raise InputError(
                f"optimize.bounds.{name} must rise from lower to upper; got [{lower:g}, {upper:g}]. "
                "To hold a variable, list it in optimize.fixed."
            )
    if (case.hydro.method == "file") != (case.hydro.file is not None):
        raise InputError('hydro.file and hydro.method = "file" go together. Set both, or neither.')
    for name in ("damping", "stiffness"):
        changed = case[f"control.{name}"] != type(case.control).model_fields[name].default
        if changed and case.control.type != "fixed":
            raise InputError(
                f'control.{name} acts only with control.type = "fixed". Set that too, or remove it.'
            )
    for name in ("max_mechanical_power", "max_apparent_power"):
        if values[name] is not None and case.control.type == "fixed":
            raise InputError(
                f"A fixed controller cannot keep control.{name}. Remove it, or change control.type."
            )
        if values[name] is not None and case.waves.model == "spectral":
            raise InputError(f'control.{name} acts only with waves.model = "regular". Remove it.')


def check_spar(case: Case) -> None:
    """Refuse a spar that ends below the float's top, which only an optimiser may start from."""
    if reason := impossibility(case.inputs()):
        raise InputError(reason)
