"""The peers that need a wrapper."""

from functools import partial
from typing import Any

import cfsem
import flint
import numpy as np
from workloads import Calls

#: On one core, like the others.
cfsem_hyp2f1 = partial(cfsem.hyp2f1, par=False)


def in_complex(calls: Calls) -> Calls:
    """cfsem takes only complex numbers, and arrays of one shape. The conversion is not charged to it."""

    def converted(call: tuple[Any, ...]) -> tuple[Any, ...]:
        shape = np.broadcast(*call).shape
        return tuple(np.broadcast_to(x, shape).astype(complex) if np.ndim(x) else complex(x) for x in call)

    return [converted(call) for call in calls]


def arb(a: complex, b: complex, c: complex, z: complex) -> complex:
    """At the least precision that gives all the digits of a float64."""
    for bits in (128 * 2**k for k in range(8)):
        with flint.ctx.workprec(bits):
            ball = flint.acb(z).hypgeom_2f1(a, b, c)
        if ball.rel_accuracy_bits() >= 53:
            break
    return complex(ball)
