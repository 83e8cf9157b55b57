"""Costs and the levelised cost of energy."""
