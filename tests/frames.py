"""Assertions about one rung of the ladder on its own, whatever the rungs before it would have done."""

import math

import numpy as np
from coincidences import formulas, settle
from flint import acb, arb, ctx

from hypufunc._functions.gradients import GRADIENT
from hypufunc._functions.value import VALUE
from hypufunc._kernels.frame import Field, Frame
from hypufunc._kernels.kernel import Specialization
from hypufunc._routing import ladder, watching

KERNELS = watching.RUNGS


class Bench(watching.Bench):
    """With some points in it, and the goal of `hyp2f1` or of its gradient."""

    def __init__(self, points, specialization):
        super().__init__(GRADIENT if specialization.gradient else VALUE)
        self.work, self.members = self.frame, self.load(points, specialization.field)
        self.work.wants_details = 1

    def applicable(self, kernel):
        """The points that the ladder would let the kernel try, by rank."""
        found = {}
        for stage in ladder.STAGES:
            self.run(stage.masked_pass, self.members)
            bits = self.row(Frame.untried).view(np.int64)[self.members]
            for k, rung in enumerate(stage.rungs):
                if rung.kernel is kernel:
                    found.setdefault(rung.rank, set()).update(np.flatnonzero(bits >> k & 1).tolist())
        return {rank: sorted(members) for rank, members in found.items() if members}

    def serve(self, kernel, members, rank=0):
        """For each member that the kernel keeps: F or its partials, their binary exponents, and the error of F."""
        kept = self.run(kernel, members, rank)
        values, _, errors, exponents = self.results(kept)
        rows = zip(values[:, -4:], exponents[:, -4:].tolist(), errors[:, 0].tolist(), strict=True)
        return dict(zip(kept.tolist(), rows, strict=True))


def offered(kernel, points, specialization):
    """By rank. A kernel that the ladder keeps for the gradient or for the logarithm is tested at those points."""
    for_logarithm = Bench(points, specialization)
    for_logarithm.work.wants_logarithm = 1
    benches = Bench(points, specialization), for_logarithm, Bench(points, specialization._replace(gradient=True))
    return next(
        filter(None, (bench.applicable(kernel) for bench in benches if bench.specialization in kernel.specializations)),
        {},
    )


def errors_of(kernel, points, specialization, most=math.inf):
    """The true and the estimated relative error at points that a kernel keeps, with those points."""
    bench, name = Bench(points, specialization), "hyp2f1_gradient" if specialization.gradient else "hyp2f1"
    for rank, members in offered(kernel, points, specialization).items():
        kept = bench.serve(kernel, members, rank)
        for member in list(kept)[: min(most, len(kept))]:
            values, exponents, estimate = kept[member]
            for value, exponent, formula in zip(values, exponents, formulas(name, *points[member]), strict=True):
                if (ball := settle(formula)) is not None and np.isfinite(value):
                    yield *_compare(complex(value), exponent, estimate, ball, specialization.gradient), points[member]


def _compare(value, exponent, estimate, ball, is_partial):
    with ctx.workprec(128):
        true = ball / arb(2) ** int(exponent)
        if abs(exponent) > 1100 and not is_partial:
            # Out of range only the direction counts, and that F is out of range on the same side.
            is_out = abs(ball) > arb(2) ** 1024 if exponent > 0 else abs(ball) < arb(2) ** -1075
            return (0 if is_out and (true / acb(value)).real > 0 else math.inf), 0
        if ball.is_zero():
            return (math.inf if value else 0), 0
        return float(abs(acb(value) / true - 1)), estimate / abs(value) if value else 0


def true_ball(a, b, c, z):
    if z.imag == 0 and z.real > 1 and math.copysign(1, z.imag) > 0:  # Arb takes the cut from below
        return true_ball(*np.conj([a, b, c, z])).conjugate(exact=True)
    for bits in (400, 3000):
        with ctx.workprec(bits):
            if (ball := acb(z).hypgeom_2f1(acb(a), acb(b), acb(c))).rel_accuracy_bits() > 70:
                return ball
    raise AssertionError("Arb proved nothing")


def assert_kept(name, arguments, truth, share, rank=0, field=Field.COMPLEX):
    """The kernel keeps that share of the points, and each within its own error."""
    points = np.transpose(np.broadcast_arrays(*arguments)).astype(complex)
    kept = Bench(points, Specialization(field, False)).serve(KERNELS[name], range(len(points)), rank)
    assert len(kept) >= share * len(points)
    with ctx.workprec(300):
        for k, ((value,), (exponent,), error) in kept.items():
            assert abs(truth(*points[k]) / arb(2) ** int(exponent) - complex(value)) <= error
