"""Costs and the levelised cost of energy."""

from . import variables  # noqa: F401
