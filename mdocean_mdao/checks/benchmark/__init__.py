"""Time the model beside its peers."""

from .timings import machine, measure

__all__ = ["machine", "measure"]
