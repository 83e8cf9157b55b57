"""Stresses, safety factors and slenderness of the float, the column and the damping plate."""

from . import variables  # noqa: F401
