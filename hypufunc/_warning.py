"""The warning that comes with a refused point."""


class AccuracyWarning(RuntimeWarning):
    """A result could not be proved accurate, and is nan.

    A call issues at most one. It names the first such input and the cause.

    Examples
    --------
    >>> import warnings, hypufunc
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     print(hypufunc.hyp2f1(1e15 + 0.5, -1e15 + 0.25, 0.7, 0.5 + 0.8j))
    (nan+nanj)
    >>> caught[0].category is hypufunc.AccuracyWarning
    True
    """

    __module__ = "hypufunc"
