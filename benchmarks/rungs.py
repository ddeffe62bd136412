"""The share of points that ends on each rung, counted by standing between the driver and its kernels."""

import ctypes
from collections import Counter

from workloads import Calls, size_of

from hypufunc import hyp2f1
from hypufunc._kernels import layout
from hypufunc._routing import kernels
from hypufunc._ufunc.workspace import slots

GROUPS = ("table", "wide table", "series", "wide series", "Arb")
_KERNEL = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 4)


def _group(number: int) -> str | None:
    """Exact cases count as series."""
    name = kernels.KERNELS[number].name
    kind = "table" if name.startswith("table") else "series" if number < kernels.SURVEY else None
    return f"wide {kind}" if kind and name.endswith("wide") else kind


def shares(calls: Calls) -> dict[str, float]:
    """The calls must have run before, so that their kernels are loaded."""
    served: Counter[str] = Counter()

    def counted(address: int, group: str) -> ctypes._CFuncPtr:
        def kernel(work: int, members: int, size: int, argument: int) -> None:
            words = (ctypes.c_int64 * layout.SIZE).from_address(work)

            def waiting() -> int:
                return words[layout.PENDING_COUNT] + sum(words[layout.REGION_COUNTS : layout.REGION_COUNTS + 3])

            before = waiting()
            _KERNEL(address)(work, members, size, argument)
            served[group] += size - (waiting() - before)

        return _KERNEL(kernel)

    originals, wrappers = slots[:], []
    for number in range(len(kernels.KERNELS)):
        for slot in (kernels.slot_of(number, field, False) for field in layout.Field):
            if slots[slot] and (group := _group(number)):
                wrappers.append(counted(slots[slot], group))
                slots[slot] = ctypes.cast(wrappers[-1], ctypes.c_void_p).value
    for call in calls:
        hyp2f1(*call)
    slots[:] = originals
    served["Arb"] = size_of(calls) - served.total()
    return {group: served[group] / size_of(calls) for group in GROUPS}
