"""Compiling, caching, and the NumPy and Numba plumbing. This package knows no mathematics."""
