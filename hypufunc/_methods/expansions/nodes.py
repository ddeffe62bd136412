"""What the multi-point expansion needs to know of its nodes. Plain NumPy."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

from ..._lanes.records import Array, Integer, Real, Record

MAX_NODES = 16
#: Nodes closer than this count as repeated.
LEAST_GAP = 1e-6
NUDGES = 128


class Basis(Record):
    """P is the product of t − t_j, scaled to a maximum of 1 on [0, 1]. Matrices have rows of `MAX_NODES`."""

    count = Integer()
    scale = Real()
    nodes = Array(MAX_NODES)
    #: P′, 1/P′ and P″ at the nodes.
    slopes = Array(MAX_NODES)
    inverse_slopes = Array(MAX_NODES)
    curvatures = Array(MAX_NODES)
    derivative = Array(MAX_NODES**2)
    #: Coefficients of T_k(2t − 1): of P, and of each Lagrange polynomial in a row.
    polynomial = Array(MAX_NODES + 1)
    lagrange = Array(MAX_NODES**2)
    #: Complex directions that follow no pattern of any recurrence.
    nudges = Array(2 * NUDGES)


def chebyshev(count: int) -> NDArray[np.float64]:
    return (1 - np.cos((2 * np.arange(count) + 1) * np.pi / (2 * count))) / 2


def maximum(nodes: NDArray[np.float64]) -> float:
    """Of the product of |t − t_j| on [0, 1]."""
    turns = Chebyshev.fromroots(nodes, domain=[0, 1]).deriv().roots().real.clip(0, 1)
    return np.abs(np.prod(np.r_[0, 1, turns][:, None] - nodes, axis=1)).max()


@lru_cache(maxsize=64)
def basis(node_list: tuple[float, ...]) -> NDArray[Any]:
    """The items of a `Basis`."""
    nodes, count = np.array(node_list), len(node_list)
    scale, differences = maximum(nodes), nodes[:, None] - nodes + np.eye(count)
    slopes, diagonal = differences.prod(axis=1), (1 / differences).sum(axis=1) - 1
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
