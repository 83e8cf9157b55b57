"""Each sea state as a spectrum."""
