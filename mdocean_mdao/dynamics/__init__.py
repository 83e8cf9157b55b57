"""Drag, control, motion, power and loads in the frequency domain."""

from .. import compilation  # noqa: F401
