"""Keys of the flow around the hull."""

from typing import Literal

from .fields import Section, Whole, number, setting


class Hydro(Section):
    """How added mass, damping and excitation are found."""

    method: Literal["meem", "paper", "file"] = setting(
        "meem", "The whole device, the paper's approximation, or hydro.file"
    )
    file: str | None = setting(
        None, "Path of a Capytaine .nc file, or of a WAMIT .1 file with its .3 or .2 beside it"
    )
    float_dof: str | Whole | None = setting(
        None, "The float's heave in that file: a Capytaine name or a WAMIT mode number"
    )
    spar_dof: str | Whole | None = setting(None, "The spar's heave in that file")
    wamit_length: float = setting(1.0, "WAMIT's length scale ULEN, in m", gt=0)
    modes: Whole | None = setting(
        None, "Eigenfunctions in the open sea; chosen from the depth if absent", ge=8, le=1600
    )
    steps: Whole = setting(5, "Rings that stand for the float's cone", ge=1, le=32)
    coupling: bool = setting(True, "Keep the added mass and damping between the two bodies")
    frequency_step: float | None = setting(
        None,
        "Gap in ln(frequency) between solves, with splines between; each is solved if absent",
        full=0.1,
        ge=0.01,
        le=0.3,
    )
    wamit_first_column: Literal["period", "frequency"] | None = setting(
        None, "What a WAMIT .1 file's rows start with: seconds, or rad/s (IPEROUT = 2)"
    )
    time_factor: Literal["exp(-iwt)", "exp(+iwt)"] | None = setting(
        None, "That of hydro.file; Capytaine's is exp(-iwt), WAMIT's and WecOptTool's exp(+iwt)"
    )


class Drag(Section):
    """Quadratic drag on each body's plan area, and on its side."""

    float_coefficient: float = number(
        1.0, None, "Drag coefficient of the float", "float_drag_coefficient", ge=0
    )
    plate_coefficient: float = number(
        1.0, None, "Drag coefficient of the plate", "plate_drag_coefficient", ge=0
    )
    side_coefficient: float = number(
        1.0,
        None,
        "Drag coefficient of the column and the float's side, in surge and pitch",
        "side_drag_coefficient",
        ge=0,
    )
