"""The tracer: vector instructions from plain Python arithmetic.

A formula called with `Lanes` instead of floats computes nothing: it writes down the LLVM instructions that apply it to
several points at once, one in each lane of a vector. So a loop cannot silently stay scalar, and one definition serves
every kind of number built on `Lanes`. This package knows no mathematics; docs/developer/tracing.md is its guide.

    listing, scopes       the text that is being written, and where each value may be used
    values, trees         traced floats, masks and integers; tuples and compound numbers made of them
    control, across       loops, branches and subroutines for formulas; one point's work spread over the lanes
    statements, calls     loops, branches and C functions for code that works on memory, such as the driver
    memory, records       addresses, and structures with named fields
    arrays, scratch       NumPy's strided arrays; a formula's temporary arrays
    printing              `show`, for debugging
"""
