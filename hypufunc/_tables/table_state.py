"""What the disk, the tables and the directory keep in the workspace from one block to the next."""

from enum import IntEnum

from .._kernels.frame import PARAMETER_ROWS, Rows
from .._kernels.workspace import FeatureState, Workspace
from .._lanes.records import Array, Integer, Real, Record
from .._lanes.values import Index, Mask
from .layout import REGIONS, Layout

#: The size of the directory's hash table. It is a power of two, so that a mask reduces a hash to a position.
DIRECTORY_ENTRIES = 1024
#: The number of different hashes, each with a tally of its points. It is a power of two too.
TALLIES = 2048
#: The floats for all tables of the directory together, 8 MiB.
_DIRECTORY_FLOATS = 1 << 20
#: The most terms that the disk has.
DISK_LENGTH = 176
#: The place of a float64's exponent. The integer k << this has the bits of k times the least normal float, for k ≤ 2.
_EXPONENT_SHIFT = 52


class TableKind(IntEnum):
    """A run has up to three sets of tables. The later two are for points that the first has failed."""

    #: In float64, with the form for near integers only where the plain form would lose a digit.
    PLAIN = 0
    #: In float64, with the form for near integers as far out as it holds. That costs a third more, and cancels less.
    CAREFUL = 1
    #: In double-double.
    WIDE = 2


def _key_of(work: Workspace, member: Index | int) -> list[Index]:
    return [*(rows.read(work.memory)[member] for rows in PARAMETER_ROWS), work.field << _EXPONENT_SHIFT]


class Key(Record):
    """What identifies a set of tables: the bits of a, b and c with their low parts, and the field.

    The field is stored as a multiple of the least normal float, so that a kernel can compare whole keys as floats.
    """

    items = Array(len(PARAMETER_ROWS) + 1)

    def matches(self, work: Workspace, member: Index | int) -> Mask:
        """Whether this is the key of a point of the block."""
        difference = Index.of(0)
        for k, item in enumerate(_key_of(work, member)):
            difference = difference | item ^ self.items[k]
        return difference.same(0)

    def take(self, work: Workspace, member: Index | int) -> None:
        """Make this the key of a point of the block."""
        for k, item in enumerate(_key_of(work, member)):
            self.items[k] = item


class Entry(Key):
    """A parameter set in the directory."""

    #: The number of points that have been looked up with this key. 0 marks an empty entry.
    times_seen = Integer()
    #: The offset of its three tables from the workspace, or 0 if it has none.
    tables = Integer()


class TableState(FeatureState):
    # The request to the kernels of `building`.

    #: The point whose parameters the tables are for.
    member = Integer()
    #: The regions to build: the same one twice, or those about 1 and about ∞.
    first_region = Integer()
    last_region = Integer()
    #: Whether each band is to get its own number of terms.
    is_banded = Integer()

    # The current run.

    run_key = Array(Key.size)
    #: Bit 2 kind + 1 is set once the table about 0 is built, and bit 2 kind once the other two are.
    built_tables = Integer()
    #: What the run is long enough for. The routing sets these flags when the run begins.
    wants_bands = Integer()
    wants_wide_tables = Integer()
    wants_small_disk = Integer()
    #: The address of the workspace that keeps the run's tables: this one, unless it has joined the run of another.
    table_keeper = Integer()

    # The directory.

    #: The entries in use. At 0 the hash table holds leftovers, and the next look-up clears it.
    directory_size = Integer()
    #: The floats of `directory_tables` in use.
    directory_used = Integer()
    #: The blocks since the tallies were cleared.
    tallied_blocks = Integer()
    #: The blocks that are yet to go without a search, because the last search found too little.
    blocks_to_skip = Integer()

    # The disk of the current run.

    #: 0 if the run has no disk.
    disk_radius = Real()
    #: The series is in x = z disk_scale.
    disk_scale = Real()
    disk_length = Integer()
    #: The real parts of the coefficients, and then the imaginary parts.
    disk = Array(2 * DISK_LENGTH)
    disk_errors = Array(DISK_LENGTH)
    #: Positive if the disk has left any point of the block.
    any_left = Integer()

    # For each point of the block.

    #: 1 if the disk has served it, and else 0.
    is_served = Rows()
    #: How far out it lies in its region, from 0 to `BANDS`.
    position = Rows()
    #: The `Entry.tables` of its parameters, or 0.
    own_tables = Rows()
    #: The hash of its parameters, below `TALLIES`.
    hashes = Rows()

    # Storage.

    tallies = Array(TALLIES)
    run_tables = Array(len(TableKind) * len(REGIONS) * Layout.size)
    directory = Array(DIRECTORY_ENTRIES * Entry.size)
    directory_tables = Array(_DIRECTORY_FLOATS)
