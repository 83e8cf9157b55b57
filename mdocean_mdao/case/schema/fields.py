"""The kinds of key that a section of a case can hold."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Whole = Annotated[int, BeforeValidator(_whole)]
Range = Annotated[list[float], Field(min_length=2, max_length=2)]
Pair = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=2, max_length=2)]


def number(default: float | None, units: str | None, text: str, name: str = "", **more: Any) -> Any:
    """A model input, called `name` there if not by its key. Positive unless `ge` is given.

    `bounds` are the optimiser's. `full` is its default in the full model, and `rules` its default
    and bounds where the steel is sized by rule.
    """
    extra: dict[str, Any] = {"units": units, "variable": name}
    extra |= {option: more.pop(option) for option in ("bounds", "full", "rules") if option in more}
    if "ge" not in more:
        more.setdefault("gt", 0)
    return Field(default, description=text, json_schema_extra=extra, **more)


def setting(default: Any, text: str, full: Any = None, **more: Any) -> Any:
    """A choice that shapes the model, and so cannot be differentiated."""
    return Field(
        default, description=text, json_schema_extra={"full": full} if full else {}, **more
    )


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )
