"""Every expansion by name, to be run as it is written.

Each is ``f(a, b, c, z, *, terms=None, rtol=1e-13, full_output=False, out=None, where=True)``, and ``f.ufunc`` is the
`numpy.ufunc` behind it. It sums one formula in float64 and has no fallback, so it does not make the promise of
`hyp2f1`: ``full_output`` tells what was reached. The manual's page on the expansions has the formulas and regions.
"""

from typing import TYPE_CHECKING

from ._api.expansion_functions import public_function as _public_function
from ._methods.catalogue import EXPANSIONS as _EXPANSIONS

__all__ = sorted(_EXPANSIONS)
globals().update({name: _public_function(method) for name, method in _EXPANSIONS.items()})

if TYPE_CHECKING:
    from ._api import ufunc_types as _types

    maclaurin: _types.Expansion
    pfaff: _types.Expansion
    one_minus_z: _types.Expansion
    inverse_z: _types.Expansion
    inverse_one_minus_z: _types.Expansion
    one_minus_inverse_z: _types.Expansion
    buhring: _types.ExpansionAboutZ0
    one_point: _types.ExpansionAboutW
    two_point: _types.Expansion
    three_point: _types.Expansion
    multi_point: _types.ExpansionAboutNodes
    conformal: _types.Expansion
    fourth_root: _types.Expansion
