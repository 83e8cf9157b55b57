"""Added mass, radiation damping and wave excitation."""

from .. import compilation  # noqa: F401
