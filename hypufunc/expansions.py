"""Every expansion by name, to be run as it is written.

Each is ``f(a, b, c, z, *, terms=None, rtol=1e-13, full_output=False, out=None, where=True)``, and ``f.ufunc`` is the
`numpy.ufunc` behind it. It sums one formula in float64 and has no fallback, so it does not make the promise of
`hyp2f1`: ``full_output`` tells what was reached. Formulas and regions are in docs/expansions.md.
"""

from typing import TYPE_CHECKING, Any

from ._api.fronts import front as _front
from ._methods.catalogue import EXPANSIONS as _EXPANSIONS

__all__ = sorted(_EXPANSIONS)
globals().update({name: _front(method) for name, method in _EXPANSIONS.items()})

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...
