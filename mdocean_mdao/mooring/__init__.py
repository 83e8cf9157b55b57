"""Three legs of anchor, chain and rope: sized for the storms, and priced."""

from . import variables  # noqa: F401
