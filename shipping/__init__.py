"""Builds wheels that hold compiled kernels. docs/installing.md describes it; none of it is installed."""
