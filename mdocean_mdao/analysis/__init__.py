"""Evaluate, differentiate and optimise one design."""
