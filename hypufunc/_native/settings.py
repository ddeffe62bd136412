"""The user's settings. Numba's are read as Numba reads them, but without the cost of importing it."""

import os
import sys
from functools import cache
from typing import NamedTuple

_WIDTHS = ("2", "4", "8")


class Settings(NamedTuple):
    """An empty string or None stands for a setting that was not made."""

    cache_folder: str
    cpu_name: str | None
    cpu_features: str | None
    vector_width: int | None

    def names_a_processor(self) -> bool:
        return self.cpu_name is not None or self.cpu_features is not None


def _numbas() -> tuple[str, str | None, str | None]:
    """Numba's cache folder, processor name and processor features."""
    if sys.modules.get("numba") or os.path.isfile(".numba_config.yaml"):
        from numba import config

        return config.CACHE_DIR, config.CPU_NAME, config.CPU_FEATURES
    name = os.environ.get("NUMBA_CPU_NAME")
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if str(name).lower() == "generic" else None)
    return os.environ.get("NUMBA_CACHE_DIR", ""), name, features


@cache
def settings() -> Settings:
    """As they were at the import."""
    width = os.environ.get("HYPUFUNC_VECTOR_WIDTH")
    if width and width not in _WIDTHS:
        raise ValueError(f"HYPUFUNC_VECTOR_WIDTH must be one of {', '.join(_WIDTHS)}, not {width!r}")
    return Settings(*_numbas(), int(width) if width else None)
