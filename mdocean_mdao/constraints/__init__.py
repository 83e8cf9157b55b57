"""The design constraints."""
