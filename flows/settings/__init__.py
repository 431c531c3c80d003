"""One typed settings object, and the three places its values come from."""

from .layers import load_settings
from .review import Settings

__all__ = ["Settings", "load_settings"]
