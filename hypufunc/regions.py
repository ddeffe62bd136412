"""Where each expansion converges, and how fast.

The rate of an expansion at z is ``lim sup |t_n|^(1/n)``, where t_n is its nth term. The error after n terms falls like
rateⁿ times a power of n. The rate does not depend on a, b or c, unless they make the series terminate.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._api import arguments
from ._methods.catalogue import EXPANSIONS

__all__ = ["best", "mask", "rate"]


def rate(name: str, z: ArrayLike, **options: Any) -> NDArray[np.float64]:
    """The factor by which an expansion's error shrinks with each term, in the limit.

    Parameters
    ----------
    name : str
        The name of a function in `hypufunc.expansions`.
    z : array_like
    **options
        ``w``, ``z0`` or ``nodes``, as that function takes them.

    Returns
    -------
    ndarray of float64
        Below 1 inside the region of convergence.

    Examples
    --------
    >>> import numpy as np
    >>> from hypufunc import regions
    >>> print(regions.rate("two_point", np.exp(1j * np.pi / 3)).round(12))
    0.25
    """
    name = arguments.expansion_name("name", name)
    points, given = arguments.numeric("z", z).astype(complex), arguments.expansion_options(name, options)
    formula: Any = EXPANSIONS[name].rate
    with np.errstate(all="ignore"):
        return formula(points, *given)


def mask(name: str, z: ArrayLike, rho: ArrayLike = 1, **options: Any) -> NDArray[np.bool_]:
    """Where the rate of an expansion is below rho.

    Parameters
    ----------
    name, z, **options
        As for `rate`.
    rho : array_like
        Positive. At 1, the mask is the region of convergence.

    Returns
    -------
    ndarray of bool

    Examples
    --------
    >>> from hypufunc import regions
    >>> print(regions.mask("one_point", [0.9 + 5j, 1.1]))
    [ True False]
    """
    bound = np.asarray(rho)
    if bound.dtype.kind not in "iuf" or not (bound > 0).all():
        raise ValueError(f"rho must be a positive number, not {rho!r}")
    return rate(name, z, **options) < bound


def best(z: ArrayLike, methods: str | Iterable[str] | None = None) -> NDArray[np.str_]:
    """The expansion with the smallest rate at each point.

    Parameters
    ----------
    z : array_like
    methods : str or list of str, optional
        Those to choose among, each with its default options. By default, all of them.

    Returns
    -------
    ndarray of str
        The expansion's name, or ``"none"`` where none converges.

    Examples
    --------
    >>> from hypufunc import regions
    >>> regions.best([0.1, -50, 0.5 + 0.9j], ["maclaurin", "inverse_z"]).tolist()
    ['maclaurin', 'inverse_z', 'inverse_z']
    """
    names = arguments.method_names(EXPANSIONS if methods is None else methods)
    rates = np.array([rate(name, z) for name in names])
    # The first row stands for "none". argmin takes the first of equals, so that row wins unless some rate is below 1.
    rates = np.concatenate([np.ones_like(rates[:1]), np.where(rates < 1, rates, 1)])
    return np.array(["none", *names])[rates.argmin(axis=0)]
