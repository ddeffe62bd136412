"""All that belongs to one call of a ufunc: the outermost frame, and what each feature keeps from block to block."""

from functools import cache

from .._lanes.records import Array, Integer
from .._lanes.values import Index, Mask
from .._methods.conditions import is_on_grid
from .._numerics.complex import Complex
from .frame import PARAMETER_ROWS, PARAMETERS, SCRATCH, Frame

#: A method may set up subproblems in an inner frame, and a method there in a further one. The longest chain reduces a,
#: b and c, takes differences, and seeds a recurrence.
INNER_FRAMES = 5


class Workspace(Frame):
    """An inner workspace has these fields too, but those down to `effort` count only in the outermost one."""

    #: The number of the ufunc.
    function = Integer()
    #: An exception is set. From then on no kernel runs.
    has_failed = Integer()
    has_warned = Integer()
    #: The nanoseconds spent on points that were then refused.
    wasted = Integer()
    #: The points of the earlier blocks.
    points_seen = Integer()
    #: The call's length as far as it is known: `points_seen`, and all that NumPy has handed over with this block.
    points_known = Integer()
    #: Whether those are so few that a hard point has a vector to itself.
    is_short_call = Integer()
    #: The work since Python last had a chance to see Ctrl-C, in points summed from a table.
    effort = Integer()

    #: Addresses in NumPy's arrays: of the next block's z, and of this block's first output.
    upcoming = Array(2)

    #: The length of the current run of shared parameters, as far as it was known at its start.
    run_length = Integer()

    inner_frames = Array(INNER_FRAMES * Frame.size)
    scratch_items = Array(SCRATCH)

    def parameters_of(self, member: Index | int) -> list[Complex]:
        return [Complex(*(rows.from_row(k).read(self.memory).shared(member) for k in (0, 1))) for rows in PARAMETERS]

    def is_on_grid(self, member: Index | int) -> Mask:
        """Whether the point's parameters are of the kind that tables and patches are built for."""
        return is_on_grid(*(rows.read(self.memory).shared(member) for rows in PARAMETER_ROWS))


class FeatureState(Workspace):
    """The base of a record in which a feature, such as the tables, keeps its own fields.

    They are added to the end of every workspace. `SomeState(work.memory)` then reads them beside the workspace's own.
    """

    @classmethod
    def reserve(cls, length: int) -> int:
        if workspace_size.cache_info().currsize:
            raise RuntimeError("a feature's state must be declared before the ufuncs are made")
        return Workspace.reserve(length)


@cache
def workspace_size() -> int:
    return Workspace.size
