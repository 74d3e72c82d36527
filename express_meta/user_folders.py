"""Where this user's cache and data go, by the custom of the platform."""

import os
import sys
from typing import Literal

_NAME = "express-meta"
_ON_LINUX = {"cache": ("XDG_CACHE_HOME", ".cache"), "data": ("XDG_DATA_HOME", ".local/share")}


def user_folder(purpose: Literal["cache", "data"]) -> str:
    """What `platformdirs` gives. It is slow to import, so the usual case on Linux does without it."""
    variable, usual = _ON_LINUX[purpose]
    home = os.environ.get("HOME", "")
    is_linux = sys.platform == "linux" and not (
        hasattr(sys, "getandroidapilevel") or "ANDROID_DATA" in os.environ
    )
    if is_linux and variable not in os.environ and home.startswith("/"):
        return os.path.join(home.rstrip("/") or "/", usual, _NAME)
    import platformdirs

    find = platformdirs.user_cache_dir if purpose == "cache" else platformdirs.user_data_dir
    return find(_NAME, appauthor=False)
