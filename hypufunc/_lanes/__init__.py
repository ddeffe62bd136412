"""Vector instructions from plain Python arithmetic.

A formula called with `Lanes` instead of floats computes nothing: it writes down the LLVM instructions that
apply it to several points at once. So a loop cannot silently stay scalar, and one definition serves every
kind of number built on `Lanes`. This package knows no mathematics.
"""
