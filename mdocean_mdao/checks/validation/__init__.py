"""Recompute the model's agreement with figures from outside it."""

from .comparisons import validate

__all__ = ["validate"]
