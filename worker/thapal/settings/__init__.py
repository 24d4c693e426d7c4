"""Every setting, and where it comes from: a flag, else a `THAPAL_*` variable, else the TOML file."""

from thapal.settings.model import Settings
from thapal.settings.sources import load_settings

__all__ = ["Settings", "load_settings"]
