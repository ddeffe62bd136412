"""Kinds of number and the functions of them. This package knows nothing of 2F1.

The kinds nest, from the inside out: `Lanes`, `Wide`, `Complex`, `Dual`, `Secant`. Any may be left out.
"""
