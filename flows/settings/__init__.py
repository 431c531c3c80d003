"""One typed settings object, and the three places its values come from."""

from .layers import load_settings
from .review import Options, Settings

__all__ = ["Options", "Settings", "load_settings"]
