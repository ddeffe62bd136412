"""The way of a block through a related function: each attempt takes the points that the earlier ones have left.

Each form gives up to four attempts:

1. as it is written;
2. after Pfaff's transformation, where z is so near 1 that its rounding is too large a part of 1 − z;
3. and 4. the same with F in double-double, if the form is a sum that can cancel.

Real input that is still left may have complex terms, so the kernels for complex x then make all attempts again. Arb has
the rest.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from .._kernels.dispatch import call_slot, choose_pending, pad, run, run_listed
from .._kernels.frame import BLOCK, PADDING, Field, Frame
from .._kernels.goal import TOLERANCE, WIDE_GOAL, Goal, within
from .._kernels.inner import give_up
from .._kernels.workspace import Workspace
from .._lanes.calls import call
from .._lanes.memory import Memory, constants
from .._lanes.statements import Cell, loop, only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Mask, Number, choose_index
from .._native import slots
from .._native.allocation import INNER_WORKSPACES
from .._proof.refusal import lock
from .._routing import last_resort
from .._routing.function import Function, Operands, Steps, signatures
from .._routing.preferences import TABLE_RUN
from .._routing.route import inner_workspace, route
from . import bracketing, totals
from .describing import OwnKernels, is_near_one
from .rows import GIVEN, RelatedState
from .terms import Form, Formulas, Term, Test
from .weights import WEIGH

#: Pfaff's transformation is tried within this distance of z = 1. Further out the remainder of `bracketing` is below
#: 2⁻¹⁰¹ (size/distance)², which is 1e-17 for parameters of size 10,000.
_NEAR_ONE = 2.0**-9
#: F's share of the tolerance in a form of one term. The last tenth is for the powers; see `powers.py`.
_SHARE_OF_ONE_TERM = 0.9
#: And in any other: a sum may then cancel by a factor of 4, and a logarithm may be as small as ¼.
_SHARE_IN_A_SUM = 0.25
#: In double-double: a sum may cancel by a factor of 1e5.
_WIDE_TOLERANCE = 1e-18
#: Which of those three a term gets.
_ALONE, _IN_A_SUM, _IN_WIDE = range(3)
#: Of each related function, by its name.
FORMULAS: dict[str, Formulas] = {}


class Attempt(NamedTuple):
    form: Form
    is_wide: bool


def _both(first: Test | None, second: Test, *inputs: Number) -> Mask:
    return first(*inputs) & second(*inputs) if first else second(*inputs)


def _attempts(forms: Sequence[Form]) -> Iterator[Attempt]:
    for form in forms:
        is_preferred = partial(_both, form.is_preferred, is_near_one(form.terms, _NEAR_ONE))
        transformed = Form([term.transformed() for term in form.terms], form.offset, is_preferred)
        for is_wide in (False, True) if len(form.terms) > 1 else (False,):
            yield from (Attempt(form, is_wide), Attempt(transformed, is_wide))


class _Row(NamedTuple):
    """A term of an attempt, as integers in a table of the compiled code."""

    #: For the kernels of `OwnKernels`.
    test: Any
    term: Any
    #: Its place in the form, and whether it is the last there.
    place: Any
    is_last: Any
    offset: Any
    #: For `_goal_of_terms`.
    goal: Any
    #: The inner workspace in which its tables and patches last from block to block, if below `INNER_WORKSPACES`.
    workspace: Any


def _goal_of_terms(work: Workspace, kind: Index) -> Goal:
    is_alone = kind.same(_ALONE) & work.wants_logarithm.same(0)
    goal = within(TOLERANCE * where(is_alone, _SHARE_OF_ONE_TERM, _SHARE_IN_A_SUM))
    tolerance, cutoff = where(kind.same(_IN_WIDE), (_WIDE_TOLERANCE, WIDE_GOAL.cutoff), (goal.tolerance, goal.cutoff))
    return Goal(tolerance, cutoff, wants_details=1)


def _solve(work: RelatedState, frame: Frame, goal: Goal, is_shared: Index | int, solve: Callable[[], object]) -> None:
    """F at z, and before that at its neighbours if any point needs one."""
    goal.give_to(frame)
    frame.field, frame.is_shared, work.problem = work.field, is_shared, frame.memory.address()
    for at in steps(
        choose_index(work.needs_neighbours > 0, bracketing.AT_NEIGHBOUR, bracketing.AT_Z), bracketing.AT_Z + 1
    ):
        run(work, bracketing.SET_UP.slot, work.selected, work.selected_count, at)
        frame.pending_count = 0
        with only_if(work.has_failed.same(0)):
            solve()
        give_up(frame)


def _add_term(work: RelatedState, row: _Row, constants_slot: Index, arguments_slot: Index, run_length: Index) -> None:
    size, goal = work.selected_count, _goal_of_terms(work, row.goal)
    parameter_sets = choose_index(work.is_shared > 0, 1, size)
    work.is_needed = work.needs_neighbours = 0
    run(work, constants_slot, work.selected, parameter_sets, row.term)
    run(work, WEIGH.slot, work.selected, parameter_sets)
    with only_if(work.is_needed > 0):
        run(work, arguments_slot, work.selected, size, row.term)
        # A call that is too short for a run needs no inner workspace.
        # The complex retry of real input would only displace the tables of the first pass.
        has_workspace = (
            (row.workspace < INNER_WORKSPACES) & work.is_retrying_real.same(0) & (work.points_known >= TABLE_RUN)
        )
        with only_if(has_workspace), inner_workspace(work, row.workspace) as inner:
            inner.points_known = work.points_known
            _solve(work, inner, goal, work.is_shared, lambda: route(inner, size, run_length))
        with only_if(~has_workspace):
            frame = Frame(Memory.at(work.inner))
            _solve(work, frame, goal, 0, lambda: call(Memory.at(work.solve), frame.memory, size))
    run(work, totals.ADD.slot, work.selected, size, row.place)


def _make_attempts(memory: Memory, table: Memory, length: Index, *kernels_and_run_length: Index) -> None:
    work, (select, constants_slot, arguments_slot, run_length) = RelatedState(memory), kernels_and_run_length
    number = Cell(0)
    with loop() as leave_unless:
        row = _Row(*(table[number.value * len(_Row._fields) + k] for k in range(len(_Row._fields))))
        leave_unless((number.value < length) & ((row.place > 0) | (work.pending_count > 0)))
        with only_if(row.place.same(0)):
            work.selected_count = 0
            run_listed(work, select, work.chosen, choose_pending(work), row.test)
        with only_if((work.selected_count > 0) & work.has_failed.same(0)):
            pad(work.selected, work.selected_count)
            _add_term(work, row, constants_slot, arguments_slot, run_length)
            with only_if(row.is_last > 0):
                # The lanes that pad the list have no F, so their results go beyond the block.
                for k in range(PADDING):
                    work.selected[work.selected_count + k] = BLOCK
                run(work, totals.ACCEPT.slot, work.selected, work.selected_count, row.offset)
        number.value += 1


_MAKE_ATTEMPTS = slots.reserve("make_attempts", 1, (Memory, Memory, *[Index] * 5), _make_attempts)


def _place_of(item: Any, items: list[Any]) -> int:
    """It is added if it is new."""
    if item not in items:
        items.append(item)
    return items.index(item)


def _tabulate(forms: Sequence[Form]) -> tuple[list[_Row], list[Test | None], list[Term]]:
    """The rows of all attempts, and the tests and the terms that they name."""
    table: list[_Row] = []
    tests: list[Test | None] = []
    terms: list[Term] = []
    with_tables: list[Term] = []
    for form, is_wide in _attempts(forms):
        goal = _IN_WIDE if is_wide else _IN_A_SUM if len(form.terms) > 1 else _ALONE
        test, may_keep_tables = _place_of(form.is_preferred, tests), form in forms and not is_wide
        for place, term in enumerate(form.terms):
            # A term that comes again is left with few points, and would only displace the tables of another.
            workspace = _place_of(term, with_tables) if may_keep_tables and term not in terms else INNER_WORKSPACES
            is_last = place == len(form.terms) - 1
            table.append(_Row(test, _place_of(term, terms), place, is_last, form.offset, goal, workspace))
    return table, tests, terms


def _route(table: Sequence[_Row], kernels: OwnKernels, workspace: Workspace, _size: Index, run_length: Index) -> None:
    work = RelatedState(workspace.memory)
    # With one row more, which the loop reads before it leaves.
    rows = constants([item for row in (*table, table[0]) for item in row])
    arguments = map(Index.of, (len(table), kernels.select.slot, kernels.constants.slot, kernels.arguments.slot))
    make_attempts = partial(call_slot, work, _MAKE_ATTEMPTS, work.memory, rows, *arguments, run_length)
    work.is_retrying_real = 0
    make_attempts()
    if Field.COMPLEX_Z in kernels.fields:
        with only_if((work.pending_count > 0) & work.field.same(Field.REAL)):
            work.field, work.is_retrying_real = Field.COMPLEX_Z, 1
            make_attempts()
            work.field = Field.REAL


def _prove(formulas: Formulas, count: int, point: last_resort.Point) -> Any:
    with lock:
        from . import in_balls

    work = point.work
    first = last_resort.Point(work, 0) if work.is_shared else point
    given = [first[rows] for rows in GIVEN[:count]]
    return in_balls.answer(formulas, given, point[Frame.z], work.field == Field.REAL, bool(work.wants_logarithm))


def related_function(
    name: str, number: int, inputs: str, formulas: Formulas, steps: Steps, *, path: str, doc: str, is_real: bool = False
) -> Function:
    """The record of its ufunc. `inputs` has a "p" for each parameter and a "z" for x, in their order.

    `steps` are those of `hyp2f1`, or of `log_hyp2f1` for the logarithm of the formulas; it takes their goal and their
    last step. If it `is_real`, it takes no complex input.
    """
    FORMULAS[name] = formulas
    count = inputs.count("p")
    table, tests, terms = _tabulate(formulas.forms)
    kernels = OwnKernels(name, count, formulas.convention, tests, terms, (Field.REAL,) if is_real else tuple(Field))
    steps = steps._replace(
        first_step=lambda work, size, _run_length: run(work, kernels.begin.slot, work.chosen, size),
        route=partial(_route, table, kernels),
        last_resort=last_resort.serving(f"prove_{name}", partial(_prove, formulas, count)),
    )
    given = iter(GIVEN)
    operands = Operands([next(given) if letter == "p" else Frame.z for letter in inputs])
    types = signatures(f"{inputs}->z", ("dd", "ff")) if is_real else signatures(f"{inputs}->z")
    return Function(name, number, steps, types, operands, path, doc=doc)
