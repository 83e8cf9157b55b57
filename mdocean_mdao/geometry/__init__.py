"""Dimensions, masses and hydrostatics."""

from . import variables  # noqa: F401
