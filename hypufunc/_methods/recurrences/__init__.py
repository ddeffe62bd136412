"""Recurrences in the parameters (DLMF 15.5(ii))."""
