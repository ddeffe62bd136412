"""What the tables keep in the workspace."""

from enum import IntEnum

from .._kernels.frame import PARAMETER_ROWS, Rows
from .._kernels.workspace import Room, Workspace
from .._lanes.records import Array, Integer, Real, Record
from .._lanes.values import Index, Mask
from .layout import REGIONS, Layout

DIRECTORY_ENTRIES, TALLIES = 1024, 2048
#: The most terms that the table of the disk about 0 has.
DISK_LENGTH = 176


class TableKind(IntEnum):
    PLAIN = 0
    #: The form for near integers is used as far out as it holds. It costs a third more, and cancels less.
    CAREFUL = 1
    WIDE = 2


def _key_of(work: Workspace, member: Index | int) -> list[Index]:
    return [*(rows.read(work.memory)[member] for rows in PARAMETER_ROWS), work.field << 52]


class Key(Record):
    """The bits of a parameter set, and the field as a multiple of the least normal float."""

    items = Array(len(PARAMETER_ROWS) + 1)

    def matches(self, work: Workspace, member: Index | int) -> Mask:
        difference = Index.of(0)
        for k, item in enumerate(_key_of(work, member)):
            difference = difference | item ^ self.items[k]
        return difference.same(0)

    def take(self, work: Workspace, member: Index | int) -> None:
        for k, item in enumerate(_key_of(work, member)):
            self.items[k] = item


class Entry(Key):
    """Of the directory."""

    times_seen = Integer()
    tables = Integer()


class TableRoom(Room):
    #: What is to be built: for this point's parameters, one table or both of the connection formulas.
    member = Integer()
    first_region = Integer()
    last_region = Integer()
    is_banded = Integer()
    #: The parameters of the current run, and a bit for each of its tables that has been built.
    run_key = Array(Key.size)
    built_tables = Integer()
    #: What the run is long enough for. The routing sets these flags when the run begins.
    wants_bands = Integer()
    wants_wide_tables = Integer()
    wants_small_disk = Integer()
    #: The address of the workspace that keeps those tables: this one, unless it has joined the run of another.
    table_keeper = Integer()
    directory_size = Integer()
    directory_used = Integer()
    tallied_blocks = Integer()
    blocks_to_skip = Integer()
    #: The run's table for the disk about 0: real and then imaginary parts. Its variable is z times the scale.
    disk_radius = Real()
    disk_scale = Real()
    disk_length = Integer()
    disk = Array(2 * DISK_LENGTH)
    disk_errors = Array(DISK_LENGTH)
    #: Whether that table has left any point of the block, and 1 for each that it has served.
    any_left = Integer()
    is_served = Rows()
    #: How far out the point lies in the region of a table, in bands; and the offset of its own tables.
    position = Rows()
    own_tables = Rows()
    hashes = Rows()
    tallies = Array(TALLIES)
    run_tables = Array(len(TableKind) * len(REGIONS) * Layout.size)
    directory = Array(DIRECTORY_ENTRIES * Entry.size)
    directory_tables = Array(1 << 20)
