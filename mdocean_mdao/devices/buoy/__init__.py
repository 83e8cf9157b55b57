"""One body that works against the sea bed through a tether; see docs/buoy.md."""
