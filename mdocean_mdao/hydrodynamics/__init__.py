"""Added mass, radiation damping and wave excitation."""

from . import variables  # noqa: F401
