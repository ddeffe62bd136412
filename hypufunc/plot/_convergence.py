"""The errors of the expansions, term by term."""

from collections.abc import Iterable
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .. import evaluate, expansions
from .._api import arguments
from ..regions import rate
from . import _canvas, _checks, _colours, _labels
from ._regions import PAPER
from ._types import Array, PlaneAxes

#: A log scale has no place for 0, so an error is drawn no lower than the rounding of F.
_LEAST_ERROR = 2.0**-53
#: A series that diverges leaves the picture at this multiple of the others' errors, so as not to flatten them.
_HEADROOM = 1e4


def _partial_sums(name: str, point: list[complex], terms: int, options: dict[str, Any]) -> Array:
    """The sums of 1 to `terms` terms. The longest is taken first, so that a huge count is refused before it is used."""
    expansion = getattr(expansions, name)
    longest = expansion(*point, terms=terms, **options)
    return np.append(expansion(*point, terms=np.arange(1, terms), **options), longest)


def convergence(
    a: complex,
    b: complex,
    c: complex,
    z: complex,
    methods: str | Iterable[str] = PAPER,
    *,
    terms: int = 40,
    ax: Axes | None = None,
    **options: Any,
) -> PlaneAxes:
    """The relative error of expansions at one point, against the number of terms.

    Parameters
    ----------
    a, b, c, z : complex
    methods : str or list of str
        Names from `hypufunc.expansions`; by default the four of the paper.
    terms : int
        The largest number of terms, within the limit of each expansion.
    ax : Axes, optional
    **options
        ``w``, ``z0`` or ``nodes``, for the expansions that take them.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from hypufunc import plot
    >>> len(plot.convergence(1.2, 2.1, 3, 0.5 + 0.866j, ["one_point", "two_point"]).lines)
    2
    """
    chosen, point = _checks.options_by_method(methods, options), _checks.numbers(a=a, b=b, c=c, z=z)
    if not (arguments.is_integer(terms) and terms >= 1):
        raise ValueError(f"terms must be a positive integer, not {terms!r}")
    point[3] = z = complex(z)  # which keeps the side of the cut
    true = evaluate(*point, rtol=arguments.LEAST_RTOL).value
    if not 0 < abs(true) < np.inf:
        raise ValueError(f"F is {true} at this point, so it has no relative error")
    sums = {name: _partial_sums(name, point, terms, own) for name, own in chosen.items()}
    ax, top = _canvas.new_axes() if ax is None else ax, 1.0
    for name, values in sums.items():
        with np.errstate(all="ignore"):
            errors = np.clip(abs(values - true) / abs(true), _LEAST_ERROR, 1e200)
        converges = rate(name, z, **chosen[name]) < 1 or errors[-1] < errors[0]
        top = np.fmax.reduce(errors if converges else errors[:1], initial=top)
        style = ".-" if converges else ".:"
        label = name if converges else f"{name} (diverges)"
        ax.semilogy(np.arange(1, terms + 1), errors, style, color=_colours.of_method(name), ms=4, lw=1, label=label)
    if ax.get_ylim()[1] > top * _HEADROOM:
        ax.set_ylim(ax.dataLim.ymin / 3, top * _HEADROOM)
    ax.set(xlabel="terms", ylabel="relative error", title=_labels.title(*point))
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    ax.grid(alpha=0.3)
    _canvas.add_legend(ax)
    return cast(PlaneAxes, ax)
