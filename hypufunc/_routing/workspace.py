"""All that belongs to one call of a ufunc: the outermost frame, and what lasts from block to block."""

from enum import IntEnum

from .._kernels.frame import SCRATCH, Frame
from .._kernels.mesh import Plan
from .._kernels.table import REGIONS, Layout
from .._kernels.table_building import Request
from .._lanes.records import Array, Integer, Real, Record
from .._methods.nodes import MAX_NODES


class Function(IntEnum):
    """Users' Numba caches hold these numbers, so they never change."""

    VALUE = 0
    #: The value, and its error, terms and method, at a given tolerance.
    DETAILS = 1
    REGULARIZED = 2
    LOGARITHM = 3
    DERIVATIVE = 4
    GRADIENT = 5
    LOG_GRADIENT = 6
    #: As `DETAILS`, by the best of some expansions.
    AMONG = 7
    #: The multi-point expansion at given nodes.
    AT_NODES = 8
    #: Plus the code of its method.
    EXPANSION = 32


class Key(Record):
    """The bits of a parameter set: the rows of `Frame.parameters`, and the field."""

    items = Array(10)


class Entry(Key):
    """Of the directory."""

    times_seen = Integer()
    tables = Integer()


class TableKind(IntEnum):
    PLAIN = 0
    #: The form for near integers is used as far out as it holds. It costs a third more, and cancels less.
    CAREFUL = 1
    WIDE = 2


DIRECTORY_ENTRIES = 1024
DIRECTORY_TABLES = 1 << 20
#: A method may pose problems in an inner frame, and a method there in a further one.
INNER_FRAMES = 2


class Workspace(Frame):
    function = Integer()
    #: An exception is set. From then on no kernel runs.
    has_failed = Integer()
    has_warned = Integer()
    points_seen = Integer()
    #: Since Python last had a chance to see Ctrl-C.
    effort = Integer()

    #: Arguments that are the same in a whole block. The nodes are nan unless they are given.
    given_rtol = Real()
    given_methods = Real()
    node_count = Real()
    nodes = Array(MAX_NODES)

    #: The current run of shared parameters: its length as far as it was known at its start, and its tables.
    run_length = Integer()
    run_key = Array(Key.size)
    built_tables = Integer()
    plan = Array(Plan.size)
    request = Array(Request.size)

    directory_size = Integer()
    directory_used = Integer()
    blocks_to_skip = Integer()

    run_tables = Array(len(TableKind) * len(REGIONS) * Layout.size)
    inner_frames = Array(INNER_FRAMES * Frame.size)
    directory = Array(DIRECTORY_ENTRIES * Entry.size)
    directory_tables = Array(DIRECTORY_TABLES)
    scratch_items = Array(SCRATCH)
