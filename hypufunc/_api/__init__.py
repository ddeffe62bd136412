"""What users call: signatures, docstrings, checks of arguments, and the table of ufuncs."""
