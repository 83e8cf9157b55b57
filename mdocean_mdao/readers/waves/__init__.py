"""Wave files as users have them, turned into sea states and storms."""

from .climate import Climate
from .loading import Seas, load_seas, read_climate

__all__ = ["Climate", "Seas", "load_seas", "read_climate"]
