"""What a result's file must hold for the summaries, the pages and the plots to read it."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ..errors import InputError

_LARGEST = 1e200  # so that no change of units overflows
Number = Annotated[float, Field(ge=-_LARGEST, le=_LARGEST)]


class _Table(BaseModel):
    """A JSON object with at least these entries."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False, extra="allow", defer_build=True)


class _Fleet(_Table):
    name: str


class _Site(_Fleet):
    sea_states: int
    rows_dropped: int
    mean_hs: Number
    mean_te: Number
    wave_power: Number
    notes: list[str]


class _Storm(_Table):
    __pydantic_extra__: dict[str, Number]
    hs: Number
    period: Number


class _Optimization(_Table):
    message: str
    iterations: int
    evaluations: int
    start: dict[str, Number | None]
    history: list[dict[str, Number]]


class _Result(_Table):
    case: dict[str, Any]
    results: dict[str, Number]
    constraints: dict[str, Number]
    site: _Site
    widened_sea_states: list[Annotated[list[Number], Field(min_length=3, max_length=3)]]
    warnings: list[str]
    converged: bool
    optimization: _Optimization | None
    versions: dict[str, str]
    disciplines: list[str] = []
    storms: list[_Storm] = []
    units: dict[str, str] = {}


class _FleetResult(_Result):
    site: _Fleet  # type: ignore[assignment]
    sites: dict[str, _Result]


def check_layout(data: dict[str, Any]) -> None:
    """Raise `InputError`, naming the entry, if a saved result lacks one or has the wrong kind."""
    try:
        (_FleetResult if data.get("sites") else _Result).model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        entry = ".".join(map(str, first["loc"]))[:200]
        problem = "is missing" if first["type"] == "missing" else "has a value of the wrong kind"
        raise InputError(f"Its entry {entry} {problem}.") from None
    if set(data.get("sites", {})) != set(data["case"].get("sites", {})):
        raise InputError("Its entry sites does not have the sites of its case.")
