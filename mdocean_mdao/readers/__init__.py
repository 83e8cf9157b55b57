"""Users' wave files and hull files."""
