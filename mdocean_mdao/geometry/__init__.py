"""Dimensions, masses and hydrostatics."""
