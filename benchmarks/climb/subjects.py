"""What is searched: each rung, the direct path, tables, patches and expansions by name, with nothing in the way."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from numpy.typing import NDArray

import hypufunc
from hypufunc import expansions
from hypufunc._kernels.frame import Frame
from hypufunc._kernels.kernel import Specialization
from hypufunc._methods.catalogue import EXPANSIONS
from hypufunc._routing import last_resort, watching
from hypufunc._routing.watching import RUNGS, Problems, Results, View
from hypufunc._tables.table_state import TableState

from .judges import SEED_GOAL
from .moves import OPTION, A, B, C, Points, Z

#: The six ufuncs, and the values in double-double from which other rungs start.
FUNCTIONS = [
    *("hyp2f1", "hyp2f1_derivative", "hyp2f1_regularized", "log_hyp2f1"),
    *("hyp2f1_gradient", "log_hyp2f1_gradient", "seed"),
]
#: The rungs that the ladder opens to some functions only.
_ONLY_FOR = {
    "range_bound_double": ["hyp2f1"],
    "small_pair_double": ["log_hyp2f1", "hyp2f1_gradient", "log_hyp2f1_gradient"],
}
ORDER = 3
#: A longer call would look for parameter sets that repeat.
_SCATTERED = 256
#: The direct path is searched once for each method that it reports, or the worst of them would crowd out the others.
_DIRECT_METHODS = {
    f"direct_{method.name.lower()}": method
    for method in hypufunc.Method
    if method.name in ("EXACT", "MACLAURIN", "SHORT_SERIES", "POLYNOMIAL", "PFAFF", "FOURTH_ROOT")
    or method.name.startswith("CONFORMAL_AT")
}


class Sample(NamedTuple):
    """The points that were served, each with the plain F that it stands for and the result."""

    points: Points
    problems: Problems
    results: Results


def _joined(samples: list[Sample]) -> Sample | None:
    if not sum(len(sample.points) for sample in samples):
        return None
    points, problems, results = zip(*samples, strict=True)
    return Sample(np.vstack(points), np.vstack(problems), Results(*map(np.vstack, zip(*results, strict=True))))


def arguments(points: Points, field: int) -> list[Any]:
    return [x if field > (k != Z) else x.real for k, x in enumerate(points.T[:OPTION])]


class Subject(NamedTuple):
    name: str
    function: str
    field: int
    #: Of its kernels.
    slots: set[int]
    #: How many points share their parameters in a call, and whether the sets take turns.
    length: int = 1
    is_mixed: bool = False

    def call(self, points: Points) -> Any:
        name = "hyp2f1" if self.function == "seed" else self.function
        *parameters, z = arguments(points, self.field)
        if self.length > 1 and not self.is_mixed:  # only then is the whole length of the run known
            parameters = [x[0] for x in parameters]
        return getattr(hypufunc, name)(*parameters, z, *[ORDER] * (name == "hyp2f1_derivative"))

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Patches need the rungs for their seeds."""
        others = set().union(*map(watching.slots_of, RUNGS.values())) - self.slots
        with ExitStack() as stack:
            stack.enter_context(watching.closed(others if self.length == 1 else ()))
            if self.name not in _DIRECT_METHODS:
                stack.enter_context(watching.without_direct_path())
            yield

    def sample(self, points: Points) -> Sample | None:
        if self.name in _DIRECT_METHODS:
            return self._direct(points)
        if not self.slots:
            return self._by_name(points)
        samples: list[Sample] = []
        with ExitStack() as stack:
            for context in self.alone(), patch.object(last_resort, "_pending", lambda _address: []):
                stack.enter_context(context)
            if self.length == 1:
                for some in np.array_split(points, -(-len(points) // _SCATTERED)):
                    with watching.watching(self.slots, self._spy(some, samples)):
                        self.call(some)
            else:
                for some in points.reshape(-1, 16, 5) if not self.is_mixed else [points]:
                    samples += self._in_run(some)
        return _joined(samples)

    def _spy(self, points: Points, samples: list[Sample]) -> watching.Spy:
        def spy(run: Callable[[], object], view: View, members: NDArray[np.int64]) -> None:
            frame = view.frame
            goal = frame.tolerance, frame.cutoff, frame.range_exponent
            if self.function == "seed":
                frame.tolerance, frame.cutoff, frame.range_exponent = *SEED_GOAL, np.inf
            kept = watching.kept_by(run, view)
            frame.tolerance, frame.cutoff, frame.range_exponent = goal
            # A rung may give some partials of a point and pass it on for the others. Those that it gives count too.
            given = (
                members[np.isfinite(view.results(members).error[:, 1:]).any(axis=1)] if frame.wants_gradient else kept
            )
            own = given[view.complex(Frame.z, given) == points[given, Z]]
            results = view.results(own)
            results.value[np.isinf(results.error)] = 1
            samples.append(Sample(points[own], view.problems(own), results))
            # The rung's other ranks get their turn.
            view.forget(kept)
            view.pass_on(kept)

        return spy

    def _in_run(self, points: Points) -> list[Sample]:
        """Each point is known by its z, and its first result is taken."""
        waiting, samples = {z: k for k, z in enumerate(points[:, Z].tolist())}, []

        def spy(run: Callable[[], object], view: View, _members: NDArray[np.int64]) -> None:
            if not waiting or view.frame.wants_details:
                run()
                return
            kept = watching.kept_by(run, view)
            if self.name == "disk":
                kept = kept[view.row(TableState.is_served)[kept] > 0]
            kept = kept[kept < self.length * (len(points) if self.is_mixed else 1)]
            found = [(x, waiting.pop(z, None)) for x, z in zip(kept, view.complex(Frame.z, kept).tolist(), strict=True)]
            members, places = np.array([pair for pair in found if pair[1] is not None], int).reshape(-1, 2).T
            samples.append(Sample(points[places], view.problems(members), view.results(members)))

        with watching.watching(self.slots, spy):
            self.call(np.tile(points, (self.length if self.is_mixed else self.length // len(points), 1)))
        return samples

    def _direct(self, points: Points) -> Sample | None:
        """Two of its lines serve only next to a whole b − a or c − a − b, so each point is also moved there."""
        tied = points.copy()
        tied[:, B] = tied[:, A] + (tied[:, B] - tied[:, A]).round()
        tied[:, C] = tied[:, A] + tied[:, B] + (tied[:, C] - tied[:, A] - tied[:, B]).round()
        points = np.vstack([points, tied])
        results, codes = watching.by_direct_path(points[:, :OPTION], self.field == 1)
        kept = codes == _DIRECT_METHODS[self.name]
        problems = np.pad(points[kept, :OPTION], ((0, 0), (0, 3)))
        return _joined([Sample(points[kept], problems, Results(*(x[kept] for x in results)))])

    def _by_name(self, points: Points) -> Sample | None:
        option, given = EXPANSIONS[self.name].option, points[:, OPTION]
        own = [given if self.field == 2 else given.real] if option and option.name != "nodes" else []
        result = getattr(expansions, self.name)(*arguments(points, self.field), *own, full_output=True)
        # Only a finite error is a claim, and no relative one can be made next to the ends of the range.
        kept = np.isfinite(result.error) & (abs(result.value) > 1e-290) & (points[:, Z] != 1)
        value, error = result.value[kept, None], result.error[kept, None]
        problems = np.pad(points[kept, :OPTION], ((0, 0), (0, 3)))
        return _joined([Sample(points[kept], problems, Results(value, 0 * value, error, 0 * error))])


def every_subject() -> Iterator[Subject]:
    disk, tables, patches = map(watching.slots_named, ("sum_disk", "table_", "sum_patches"))
    for field in range(3):
        for function in FUNCTIONS:
            specialization = Specialization(field, function.endswith("gradient"))  # type: ignore[arg-type]
            for name, kernel in RUNGS.items():
                serves = function in _ONLY_FOR.get(name, FUNCTIONS) and (kernel.is_wide or function != "seed")
                if specialization in kernel.specializations and serves:
                    yield Subject(name, function, field, watching.slots_of(kernel))
            if function != "seed":
                yield from (Subject("tables", function, field, tables, length) for length in (96, 512, 2048))
                yield Subject("tables", function, field, tables, 32, is_mixed=True)
                yield Subject("patches", function, field, patches, 32_768)
            if function != "seed" and not specialization.gradient:
                yield from (Subject("disk", function, field, disk, length) for length in (96, 4096))
        yield from (Subject(name, "hyp2f1", field, set()) for name in _DIRECT_METHODS if field < 2)
        yield from (Subject(name, "by_name", field, set()) for name in EXPANSIONS if field)
