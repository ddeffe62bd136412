"""Pictures of 2F1 and of its expansions. They need matplotlib.

Each function draws on ``ax``, or on new axes, returns the axes, and never calls ``show``.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as _missing:
    raise ImportError(
        "hypufunc.plot needs matplotlib: pip install matplotlib, or install hypufunc with its extra 'plot'"
    ) from _missing

from ._expansions import convergence, method_map, regions
from ._values import domain_coloring, surface

__all__ = ["convergence", "domain_coloring", "method_map", "regions", "surface"]
