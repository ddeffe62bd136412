"""What a related function keeps in the workspace while it evaluates one term for a list of points.

The rows of a term are in the order of that list. In a run, those that follow from the parameters have one item.
"""

from collections.abc import Iterator

from .._kernels.frame import ROW, Field, Rows
from .._kernels.kernel import Call
from .._kernels.points import Points, each_vector
from .._kernels.workspace import FeatureState
from .._lanes.control import either
from .._lanes.records import Array, Integer
from .._lanes.values import Index, Lanes, Number
from .._numerics.complex import Complex
from .._numerics.precision import join, low_part, narrow

MOST_PARAMETERS, MOST_CONSTANTS, MOST_POWERS = 5, 6, 4
#: A complex double-double takes these rows: the real and the imaginary part, and then their low parts.
_ROWS_OF_WIDE = 4


class WideRows(Rows):
    """For complex double-doubles."""

    def __init__(self, count: int = 1) -> None:
        super().__init__(2 * count, is_complex=True)

    def number(self, k: int) -> Rows:
        return self.from_row(k * _ROWS_OF_WIDE)


class RelatedState(FeatureState):
    #: The function's own parameters, by point. Its x is in `Frame.z`.
    given = Rows(MOST_PARAMETERS, is_complex=True)
    #: Whether the kernels for complex x are running on real inputs that the real kernels have left.
    is_retrying_real = Integer()
    #: The points that are trying the current form.
    selected = Rows()
    selected_count = Integer()

    #: The term: F's a, b and c; its constant factors, two operands each; and its powers.
    term_parameters = WideRows(3)
    is_regularized = Integer()
    may_end_before_pole = Integer()
    constant_count = Integer()
    kinds = Array(MOST_CONSTANTS)
    operands = WideRows(2 * MOST_CONSTANTS)
    power_count = Integer()
    bases = WideRows(MOST_POWERS)
    exponents = WideRows(MOST_POWERS)
    #: The product of the constants: 0 if the term is absent, and nan if it is not valid. Its noise is in wide units.
    weight = WideRows()
    weight_exponent = Rows()
    weight_noise = Rows()
    #: Whether any weight is finite and not 0, so that F must be evaluated.
    is_needed = Integer()
    #: The power of z that regularization brings in at a pole of c.
    power_of_z = Rows()

    #: F's argument, and max(|Re(1 − z)|, |Im(1 − z)|).
    term_z = WideRows()
    distance_from_one = Rows()
    #: The step h to the neighbour of z; 0 if z is a float64, and nan if it is too near 1 for one.
    step = Rows()
    #: Whether any step is above 0.
    needs_neighbours = Integer()
    #: The address of the frame in which F is evaluated; and F at the neighbour.
    problem = Integer()
    neighbour = WideRows()
    neighbour_error = Rows()
    neighbour_exponent = Rows()

    #: The sum of the terms up to the current one.
    total = WideRows()
    total_error = Rows()
    total_exponent = Rows()


GIVEN = RelatedState.given.each()


class Entries(Points):
    """One vector of the list, in the rows of a term."""

    def __init__(self, call: Call, start: Index) -> None:
        super().__init__(call, start, start)
        self.state = RelatedState(call.frame.memory)
        self.has_complex_parameters = self.field is Field.COMPLEX

    def read_wide(self, rows: Rows, is_complex: bool) -> Number:
        return join(self.read(rows, is_complex), self.read(rows.from_row(2), is_complex))

    def write_wide(self, rows: Rows, x: Number, is_complex: bool) -> None:
        self.write(rows, narrow(x), is_complex)
        self.write(rows.from_row(2), low_part(x), is_complex)

    def operands(self, k: Index) -> tuple[Number, Number]:
        """Of the k-th constant factor. k is known only when the code runs, so it moves the place and not the row."""
        moved = Entries(self.call, self.start + k * (2 * _ROWS_OF_WIDE * ROW))
        first, second = (moved.read_wide(RelatedState.operands.number(j), self.has_complex_parameters) for j in (0, 1))
        return first, second

    def constant(self, rows: Rows) -> Lanes:
        """From a row that follows from the parameters."""
        row = rows.read(self.frame.memory)
        return either(self.frame.is_shared > 0, lambda: row.shared(0), lambda: row.load(self.start))

    def wide_constant(self, rows: Rows, is_complex: bool) -> Number:
        real, imag, real_low, imag_low = (self.constant(rows.from_row(k)) for k in range(_ROWS_OF_WIDE))
        return join(Complex(real, imag), Complex(real_low, imag_low)) if is_complex else join(real, real_low)

    def in_problem(self) -> Points:
        """The same places in the frame in which F is evaluated."""
        return self.in_frame(self.state.problem)


def each_entry(call: Call) -> Iterator[tuple[Points, Entries]]:
    """Each vector of the listed points, and its entries."""
    for points in each_vector(call):
        yield points, Entries(call, points.start)


def given_parameters(points: Points, count: int) -> list[Number]:
    is_complex = points.field is Field.COMPLEX

    def of_run(rows: Rows) -> Number:
        real, imag = (rows.from_row(k).read(points.frame.memory).shared(0) for k in range(2))
        return Complex(real, imag) if is_complex else real

    def of_point(rows: Rows) -> Number:
        return points.read(rows, is_complex)

    rows = GIVEN[:count]
    return list(either(points.frame.is_shared > 0, lambda: (*map(of_run, rows),), lambda: (*map(of_point, rows),)))
