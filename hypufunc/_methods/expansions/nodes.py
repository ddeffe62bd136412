"""What `multi_point.py` needs to know of its nodes t_j. It is computed in plain NumPy, once for each set of nodes."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

from ..._lanes.records import Array, Integer, Real, Record

MAX_NODES = 16
#: Nodes closer than this count as repeated.
LEAST_GAP = 1e-6
#: The length of `Basis.nudges`, a power of two.
NUDGES = 128


class Basis(Record):
    """P = Π (t − t_j)/scale has the maximum modulus 1 on [0, 1]. A matrix is stored in rows of `MAX_NODES` items."""

    count = Integer()
    scale = Real()
    nodes = Array(MAX_NODES)
    #: P′, 1/P′ and P″ at the nodes.
    slopes = Array(MAX_NODES)
    inverse_slopes = Array(MAX_NODES)
    curvatures = Array(MAX_NODES)
    #: The matrix D that turns a polynomial's values at the nodes into those of its derivative.
    derivative = Array(MAX_NODES**2)
    #: Coefficients of T_k(2t − 1): of P, and of each Lagrange polynomial in a row.
    polynomial = Array(MAX_NODES + 1)
    lagrange = Array(MAX_NODES**2)
    #: The directions e^(ik²) of artificial rounding errors. They follow no pattern that a recurrence could share.
    nudges = Array(2 * NUDGES)


def chebyshev(count: int) -> NDArray[np.float64]:
    """The zeros of T_count(2t − 1)."""
    return (1 - np.cos((2 * np.arange(count) + 1) * np.pi / (2 * count))) / 2


def maximum(nodes: NDArray[np.float64]) -> float:
    """The maximum of Π |t − t_j| on [0, 1], which lies at an end or at a zero of the derivative."""
    turns = Chebyshev.fromroots(nodes, domain=[0, 1]).deriv().roots().real.clip(0, 1)
    return np.abs(np.prod(np.r_[0, 1, turns][:, None] - nodes, axis=1)).max()


@lru_cache(maxsize=64)
def basis(node_list: tuple[float, ...]) -> NDArray[Any]:
    """The items of a `Basis`."""
    nodes, count = np.array(node_list), len(node_list)
    scale, differences = maximum(nodes), nodes[:, None] - nodes + np.eye(count)
    slopes, diagonal = differences.prod(axis=1), (1 / differences).sum(axis=1) - 1
    # D_ij = P′(t_i)/(P′(t_j)(t_i − t_j)), and D_ii = Σ 1/(t_i − t_j) over j ≠ i.
    derivative = slopes[:, None] / slopes / differences + np.diag(diagonal - 1)
    lagrange = np.linalg.inv(np.polynomial.chebyshev.chebvander(2 * nodes - 1, count - 1)).T
    fields = {
        Basis.scale: scale,
        Basis.nodes: nodes,
        Basis.slopes: slopes / scale,
        Basis.inverse_slopes: scale / slopes,
        Basis.curvatures: 2 * slopes * diagonal / scale,
        Basis.derivative: np.pad(derivative, (0, MAX_NODES - count)),
        Basis.polynomial: np.divide(Chebyshev.fromroots(nodes, domain=[0, 1]).coef, scale),
        Basis.lagrange: np.pad(lagrange, (0, MAX_NODES - count)),
        Basis.nudges: np.exp(1j * np.arange(1.0, NUDGES + 1) ** 2).view(float),
    }
    items = np.zeros(Basis.size)
    items.view(np.int64)[Basis.count.offset] = count
    for field, content in fields.items():
        items[field.offset :][: np.size(content)] = np.ravel(content)
    return items
