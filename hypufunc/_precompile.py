"""Filling the compile cache ahead of time."""

from ._functions import details, hyp2f1, hyp2f1_derivative, hyp2f1_gradient, hyp2f1_regularized, log_hyp2f1
from ._routing import kernels


def precompile(*, gradient: bool = True) -> None:
    """Compile every kernel of the ufuncs and of `evaluate` now, and store them in the cache.

    Otherwise each is compiled when a point first needs it. Call this while building an image, or once on each
    kind of machine in a cluster: the cache is for one processor model.

    Parameters
    ----------
    gradient : bool
        Also those of `hyp2f1_gradient`, which take most of the time.

    Examples
    --------
    >>> import hypufunc
    >>> hypufunc.precompile(gradient=False)
    """
    for ufunc in (hyp2f1, hyp2f1_regularized, log_hyp2f1, hyp2f1_derivative, hyp2f1_gradient, details):
        ufunc(*[0] * ufunc.nin)
    for slot in kernels.slots(gradient):
        kernels.address_of(slot)
