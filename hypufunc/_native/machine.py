"""The code for this machine: shipped if there is any that fits, and otherwise compiled here, which alone needs LLVM."""

from collections.abc import Callable
from functools import cache

from .settings import settings
from .shipped import archive


@cache
def vector_width() -> int:
    """How many floats a kernel takes at once."""
    if shipped := archive():
        return shipped.processor.vector_width
    from .jit import natural_width

    return settings().vector_width or natural_width()


def function(name: str, write: Callable[[str], str]) -> int:
    """The address of a function. `write` gives its LLVM text, for the name of its entry."""
    if shipped := archive():
        return shipped.load(name)
    from .cache import compiled

    return compiled(name, write)
