"""The one way in which commands and functions write into a user's folder; see `folder.py`."""

from .folder import Output

__all__ = ["Output"]
