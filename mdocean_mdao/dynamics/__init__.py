"""Drag, control, motion, power and loads in the frequency domain."""

from . import variables  # noqa: F401
