"""Euler's integral on the real axis, by the trapezoidal rule."""
