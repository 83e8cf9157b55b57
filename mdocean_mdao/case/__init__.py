"""Case files: their schema, and how they are read and written. Imports no numerical library."""

from .reading import load_case, override
from .schema import DESIGN_VARIABLES, INPUTS, KEYS, Case

__all__ = ["DESIGN_VARIABLES", "INPUTS", "KEYS", "Case", "load_case", "override"]
