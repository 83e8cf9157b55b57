"""Recompute the model's agreement with figures from outside it."""

from .comparisons import markdown, validate

__all__ = ["markdown", "validate"]
