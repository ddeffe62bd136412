"""Every expansion by name, to be run as it is written.

Each is ``f(a, b, c, z, *, terms=None, rtol=1e-13, full_output=False)``. It sums one formula in float64 and
has no fallback, so it does not make the promise of `hyp2f1`: ``full_output`` tells what was reached.
Formulas and regions are in docs/expansions.md.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from ._named import run

__all__ = [
    "buhring",
    "conformal",
    "inverse_one_minus_z",
    "inverse_z",
    "maclaurin",
    "multi_point",
    "one_minus_inverse_z",
    "one_minus_z",
    "one_point",
    "pfaff",
    "three_point",
    "two_point",
]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_SECTIONS = """

    Parameters
    ----------
    a, b, c, z : array_like
        Real or complex. A real z > 1 is taken from above the cut.{option}
    terms : array_like of int, optional
        Sum exactly so many terms, wherever z is; at most {limit}. By default the sum stops at the tolerance, and
        a point outside the region gives nan.
    rtol : array_like
        The relative tolerance for the tail, from 1e-15 to below 1.
    full_output : bool
        Return a `hypufunc.Result`.

    Returns
    -------
    ndarray of complex128, or Result

    Examples
    --------
    >>> from hypufunc import expansions
    >>> print(expansions.{name}(1, 1, 2, {z}).real.round(10))  # −log(1 − z)/z
    {value}
    """
_EXAMPLES = {-0.5: 0.8109302162, 0.75: 1.8483924815, -4: 0.4023594781}


def _documented(z: float, option: str = "", limit: int = 10_000) -> Callable[[_Function], _Function]:
    def document(function: _Function) -> _Function:
        sections = _SECTIONS.format(name=function.__name__, z=z, value=_EXAMPLES[z], option=option, limit=limit)
        function.__doc__ = (function.__doc__ or "").rstrip() + sections
        return function

    return document


def _run(name: str, arguments: tuple[ArrayLike, ...], terms: Any, rtol: Any, full_output: bool, **options: Any) -> Any:
    result = run(name, arguments, terms, rtol, **options)
    return result if full_output else result.value


@_documented(-0.5)
def maclaurin(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The defining series in z (DLMF 15.2.1), for ``|z| < 1``."""
    return _run("maclaurin", (a, b, c, z), terms, rtol, full_output)


@_documented(-0.5)
def pfaff(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The series in z/(z − 1) (DLMF 15.8.1), for Re z < ½."""
    return _run("pfaff", (a, b, c, z), terms, rtol, full_output)


@_documented(0.75)
def one_minus_z(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The two series in 1 − z (DLMF 15.8.4), for ``|1 − z| < 1``."""
    return _run("one_minus_z", (a, b, c, z), terms, rtol, full_output)


@_documented(-4)
def inverse_z(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The two series in 1/z (DLMF 15.8.2), for ``|z| > 1``."""
    return _run("inverse_z", (a, b, c, z), terms, rtol, full_output)


@_documented(-4)
def inverse_one_minus_z(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The two series in 1/(1 − z) (DLMF 15.8.3), for ``|1 − z| > 1``."""
    return _run("inverse_one_minus_z", (a, b, c, z), terms, rtol, full_output)


@_documented(0.75)
def one_minus_inverse_z(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The two series in 1 − 1/z (DLMF 15.8.5), for Re z > ½."""
    return _run("one_minus_inverse_z", (a, b, c, z), terms, rtol, full_output)


@_documented(-4, "\n    z0 : array_like\n        The centre, real or complex.")
def buhring(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    z0: ArrayLike = 0.5,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """Bühring's two series in 1/(z − z0), for ``|z − z0| > max(|z0|, |1 − z0|)``."""
    return _run("buhring", (a, b, c, z), terms, rtol, full_output, z0=z0)


@_documented(-0.5, "\n    w : array_like\n        The point of expansion, real or complex.")
def one_point(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    w: ArrayLike = 0.5,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """López and Temme's one-point expansion about t = w; at w = ½, for Re z < 1."""
    return _run("one_point", (a, b, c, z), terms, rtol, full_output, w=w)


@_documented(-0.5)
def two_point(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """López and Temme's two-point expansion, for ``|z|² < 4 |1 − z|``."""
    return _run("two_point", (a, b, c, z), terms, rtol, full_output)


@_documented(-0.5)
def three_point(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """López and Temme's three-point expansion, for ``|z|³ < 6√3 |(1 − z)(2 − z)|``."""
    return _run("three_point", (a, b, c, z), terms, rtol, full_output)


@_documented(
    -4,
    "\n    nodes : int or sequence of float\n        A count of Chebyshev nodes, or the nodes in [0, 1]; at most 16.",
    limit=1000,
)
def multi_point(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    nodes: ArrayLike = 4,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The same expansion about any number of nodes. With more, the region fills the cut plane."""
    return _run("multi_point", (a, b, c, z), terms, rtol, full_output, nodes=nodes)


@_documented(-4)
def conformal(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    terms: ArrayLike | None = None,
    rtol: ArrayLike = 1e-13,
    full_output: bool = False,
) -> Any:
    """The series in z/(1 + √(1 − z))², for the whole cut plane."""
    return _run("conformal", (a, b, c, z), terms, rtol, full_output)
