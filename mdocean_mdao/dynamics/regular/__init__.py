"""Each sea state as one regular wave."""
