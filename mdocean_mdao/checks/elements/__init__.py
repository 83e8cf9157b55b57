"""Check the steel by shell finite elements, with CalculiX."""

from .verification import Verification, verify

__all__ = ["Verification", "verify"]
