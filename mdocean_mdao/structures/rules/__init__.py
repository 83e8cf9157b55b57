"""Steel by class rules. Each function is named for its clause, and works in SI units.

The formulas were checked against public implementations, and not against the standards' texts.
"""
