"""The way of a point: tables, then the ladder of kernels, then Arb.

`driver` is Numba code that moves blocks of points and lists of their indices. All arithmetic is in the
kernels that it calls, which are compiled when first needed.
"""
