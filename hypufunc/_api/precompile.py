"""Filling the compile cache ahead of time."""

from .._native import slots


def precompile(*, gradient: bool = True) -> None:
    """Compile every kernel of the ufuncs, of `evaluate` and of the expansions now, and store them in the cache.

    An installation that was built with kernels for this processor has them all, and they are only loaded. In any other,
    each is compiled when a point first needs it. Then call this while building an image, or once on each kind of
    machine in a cluster: the cache is for one processor model.

    Parameters
    ----------
    gradient : bool
        Also those of the two gradients, which take most of the time.

    Examples
    --------
    >>> import hypufunc
    >>> hypufunc.precompile(gradient=False)
    """
    for slot, source in enumerate(slots.sources):
        if source is not None and (gradient or not source.name.endswith("_gradient")):
            slots.fill(slot)


precompile.__module__ = "hypufunc"
