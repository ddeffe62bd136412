"""Print a digest of the LLVM text of each compiled function.

    python benchmarks/kernel_digests.py [PART OF A NAME ...] > before.txt

A change that only moves, renames or explains code leaves every digest as it was, so it cannot change a bit of any
result. Compare the output before and after with `diff`.
"""

import hashlib
import re
import sys

import hypufunc  # noqa: F401  (the import declares the functions)
from hypufunc._native import slots

#: A value, block or subroutine, which is named by a prefix and a serial number.
_LOCAL_NAME = re.compile(r"(?:[%@][A-Za-z_]+|^block)(\d+)\b", re.MULTILINE)


def digest(text: str) -> str:
    """Names are replaced by the order of their first use, so that they do not count."""
    order: dict[str, int] = {}
    renamed = _LOCAL_NAME.sub(lambda name: f"#{order.setdefault(name[1], len(order))}", text)
    return hashlib.sha256(renamed.encode()).hexdigest()[:16]


if __name__ == "__main__":
    for source in filter(None, slots.sources):
        if any(part in source.name for part in sys.argv[1:] or [""]):
            print(source.name, digest(source.write("entry")))
