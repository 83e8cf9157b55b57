"""A time integration with true drag and true clipping, to check the frequency domain against."""

from .comparison import simulate

__all__ = ["simulate"]
