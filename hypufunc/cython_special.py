"""`hyp2f1` for Cython: ``from hypufunc.cython_special cimport hyp2f1``, in place of SciPy's line.

Cython takes the declarations from `cython_special.pxd`. When the user's module is imported, it finds the C functions
here, in `__pyx_capi__`. They are those that Numba calls for one point, so nothing has to be built for this module.

As in SciPy, the name can be imported into Python too. There it is the ufunc.
"""

from . import hyp2f1
from ._native import entrances as _entrances
from ._native.python_api import capsule as _capsule

__all__ = ["hyp2f1"]

#: Users' extension modules hold these names and this C type, so they may never change.
_NAMES = {"dddd->d": "_hyp2f1_real", "dddD->D": "_hyp2f1_complex_z"}
_C_TYPE = b"Py_ssize_t (double *, Py_ssize_t)"

__pyx_capi__ = {
    name: _capsule(_entrances.point_addresses[_entrances.POINT_SIGNATURES.index(signature)], _C_TYPE)
    for signature, name in _NAMES.items()
}
