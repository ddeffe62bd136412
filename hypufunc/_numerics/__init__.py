"""Kinds of number and the functions of them. This package knows nothing of 2F1.

The kinds nest, from the inside out: `Lanes`, `Wide` (double-double), `Complex`, `Dual` (partial derivatives), `Secant`
(a divided difference). Any may be left out, and a formula is written once for all of them.

Rounding errors are counted in units: 2^−53 in float64 and 2^−102 in double-double (`Precision`). The "noise" of a
result is its relative error in such units. An "exact" argument is a `Wide` that holds a parameter, or a sum such as
c − a, without rounding.
"""
