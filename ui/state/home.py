"""Where work is stored. The launcher says so before it has loaded anything else."""

import os
from pathlib import Path


def store_folder() -> Path | None:
    """None where nothing may be written to disk."""
    if os.environ.get("HAZARDLAB_IN_MEMORY", "") not in ("", "0"):
        return None
    if chosen := os.environ.get("HAZARDLAB_HOME"):
        return Path(chosen).expanduser()
    from platformdirs import user_data_path

    return user_data_path("hazardlab", appauthor=False)
