"""F at a z that is known in double-double, from the ladder's values at two float64 arguments.

Rounding z = (1 − x)/2 or x² to float64 would change F by δ F′, which next to a zero of F or to z = 1 is all of its
digits. So F is evaluated at the rounded z₀ = z − δ and at a neighbour z₁ = z₀ + h, and interpolated:

    F(z) = F₀ + t (F₁ − F₀) + δ (δ − h) F[z₀, z₁, z],    t = δ/h.

Both values have the same parameters, so in a run they share their tables and patches. The step h is real, and so never
crosses the cut. It is 32 roundings of z or more, so that the error of F₁ hardly counts.

The divided difference is at most max |F″|/2 between the three points, and the differential equation (DLMF 15.10.1)
bounds that:

    h² |F″| ≤ α |F| + κ h |F′|,    α = h² |ab| / |z (1 − z)|,    κ = h |c − (a + b + 1) z| / |z (1 − z)|.

While α and κ are below 1/16, |F| and h |F′| are nowhere there much above |F₀| + |F₁| and |F₁ − F₀|, and the factor 2
that is dropped with the ½ covers the excess.
"""

import math

from .._kernels.frame import Frame
from .._kernels.kernel import Call, Kernel
from .._kernels.points import Points
from .._lanes.control import if_any
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.precision import Precision, join, largest_part, low_part, narrow, real_part, rough_magnitude
from .._numerics.scaled import binary_exponent, shifted
from .rows import Entries, RelatedState, each_entry

#: The relative error of a monomial in x, in wide units: at most two complex products above the line and two below,
#: and a complex quotient.
ARGUMENT_NOISE = 24
#: h/|z|.
_RELATIVE_STEP = 2.0**-48
#: Nearer to 1 than this many steps, z is left to Pfaff's transformation. At this distance |1 − z| changes by 2⁻¹⁶.
_STEPS_FROM_ONE = 2.0**16
#: Below this size, δ and h would underflow. And F′/F is at most |ab/c| < 1e272, so δ F′ is below 1e-23 F.
_NEGLIGIBLE_Z = 1e-280
#: The bound on α and κ.
_MOST_CURVATURE = 1 / 16
#: The arguments of the kernel that sets up the problems, in the order of its calls.
AT_NEIGHBOUR, AT_Z = range(2)


def step(z: Number, distance_from_one: Lanes, is_exact: bool) -> Lanes:
    """h; 0 where no neighbour is needed, and nan where none can serve.

    If z `is_exact`, it is a float where δ = 0. A product or quotient may be off even then, and is trusted only at 1.
    """
    size = largest_part(z)
    is_float = largest_part(low_part(z)).same(0) if is_exact else distance_from_one.same(0)
    h = _RELATIVE_STEP * size
    h = where(distance_from_one > _STEPS_FROM_ONE * h, h, math.nan)
    return where(size < math.inf, where(is_float | (size < _NEGLIGIBLE_Z), 0, h), math.nan)


def _neighbour(z: Number, h: Lanes) -> Number:
    """The sign of a zero imaginary part stays."""
    return Complex(z.real + h, z.imag) if isinstance(z, Complex) else z + h


def _parameters(entries: Entries) -> list[Number]:
    rows = RelatedState.term_parameters
    return [entries.wide_constant(rows.number(k), entries.has_complex_parameters) for k in range(3)]


def _read(problem: Points) -> Estimate:
    value = join(problem.read(Frame.value, problem.is_complex), problem.read(Frame.value_low, problem.is_complex))
    return Estimate(value, problem.read(Frame.error), problem.read(Frame.exponent), 0)


def _keep_neighbour(entries: Entries) -> None:
    found = _read(entries.in_problem())
    entries.write_wide(RelatedState.neighbour, found.value, entries.is_complex)
    entries.write(RelatedState.neighbour_error, found.error)
    entries.write(RelatedState.neighbour_exponent, found.exponent)


def _set_up(call: Call) -> None:
    """The neighbours go first, and their results are kept before they are overwritten. z = 0 stands for no problem."""
    for _, entries in each_entry(call):
        problem, is_neighbour = entries.in_problem(), call.argument.same(AT_NEIGHBOUR)
        with only_if(~is_neighbour & (entries.state.needs_neighbours > 0)):
            _keep_neighbour(entries)
        z, h = entries.read(RelatedState.term_z, entries.is_complex), entries.read(RelatedState.step)
        z = where(is_neighbour, where(h > 0, _neighbour(z, h), 0), where(h >= 0, z, 0))
        problem.write(Frame.z, z, True)
        problem.write(Frame.exponent, 0)
        with only_if(problem.frame.is_shared.same(0) | entries.start.same(0)):
            problem.set_exact(_parameters(entries))


SET_UP = Kernel("set_up_term", _set_up, has_gradient=False)


def _interpolate(entries: Entries, own: Estimate) -> tuple[Number, Number]:
    z, (a, b, c) = entries.read_wide(RelatedState.term_z, entries.is_complex), map(narrow, _parameters(entries))
    rounded = narrow(z)
    # The step that the neighbour really has. This difference is exact, or else its rounding is that of h itself.
    h = real_part(_neighbour(rounded, entries.read(RelatedState.step))) - real_part(rounded)
    kept = entries.read_wide(RelatedState.neighbour, entries.is_complex), entries.read(RelatedState.neighbour_error)
    other, other_error = shifted(kept, entries.read(RelatedState.neighbour_exponent) - own.exponent)
    t, change = low_part(z) * (1 / h), narrow(other - own.value)

    relative_to_z, relative_to_one = h / largest_part(z), h / entries.read(RelatedState.distance_from_one)
    alpha = (rough_magnitude(a) * relative_to_z) * (rough_magnitude(b) * relative_to_one)
    kappa = (rough_magnitude(c) / largest_part(z) + 1.5 * rough_magnitude(a + b + 1)) * relative_to_one
    errors = own.error + other_error
    size, slope = 2 * rough_magnitude(own.value) + rough_magnitude(change) + errors, rough_magnitude(change) + errors
    remainder = 1.1 * (alpha * size + kappa * slope)  # |δ − h| < 1.1 h
    # t and the change are rounded to float64, and z itself is off.
    of_rounding = 4 * Precision.DOUBLE.unit * slope
    of_z = 2 * ARGUMENT_NOISE * Precision.WIDE.unit / _RELATIVE_STEP * slope
    error = own.error + rough_magnitude(t) * (errors + remainder + of_rounding) + of_z
    is_gentle = (alpha < _MOST_CURVATURE) & (kappa < _MOST_CURVATURE)
    return own.value + t * change, where(is_gentle, error, math.inf)


def value(entries: Entries, is_needed: Mask) -> Estimate:
    """F at the z of the term, with a mantissa of size 1 or 0."""
    found, h = _read(entries.in_problem()), entries.read(RelatedState.step)
    size = largest_part(found.value)
    own = where(size > 0, binary_exponent(size), 0)
    found = found.at_exponent(found.exponent + own)
    result, error = if_any((h > 0) & is_needed, lambda _: _interpolate(entries, found), (found.value, found.error))
    return Estimate(result, where(h >= 0, error, math.inf), found.exponent, 0)
