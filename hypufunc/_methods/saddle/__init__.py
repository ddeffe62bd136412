"""Euler's integral along its paths of steepest descent."""
