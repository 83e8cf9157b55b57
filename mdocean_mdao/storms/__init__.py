"""The locked device in surge, heave and pitch: in storms, and in ordinary seas."""

from . import variables  # noqa: F401
