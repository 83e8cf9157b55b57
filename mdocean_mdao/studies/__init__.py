"""Studies of many designs: sweeps, multi-start, Pareto fronts and sensitivities."""

from .front import pareto
from .sensitivities import sensitivity
from .starts import multistart
from .sweeps import sweep

__all__ = ["multistart", "pareto", "sensitivity", "sweep"]
