"""Pictures of 2F1, of its expansions, and of any function of z. They need matplotlib.

Each function draws on ``ax``, or on new axes, returns the axes, and never calls ``show``. `interactive_surface`
returns a plotly figure instead.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as _missing:
    raise ImportError(
        "hypufunc.plot needs matplotlib: pip install matplotlib, or install hypufunc with its extra 'plot'"
    ) from _missing

from ._convergence import convergence
from ._domain_coloring import domain_coloring
from ._interactive import interactive_surface
from ._method_map import method_map
from ._regions import regions
from ._surface import surface

__all__ = ["convergence", "domain_coloring", "interactive_surface", "method_map", "regions", "surface"]
