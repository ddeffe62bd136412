"""Patches: short Taylor polynomials on a mesh, for a run of thousands of points that share a, b and c.

The z-plane is cut into square cells, which shrink towards 0 and 1. In the cell with centre z0 and radius r,

    F(z) ≈ Σ t_n x^n,        x = (z − z0)/r,        |x| ≤ 1,

with some 12 to 30 terms. A point then costs one polynomial, with no root, power or gamma function, whatever the
parameters are. The differential equation gives the t_n from two values of F in the cell, its *seeds*, which come from
the disk, the tables or the ladder. A patch is made when a point first falls in its group of cells.

Each patch has one bound on its absolute error for the whole cell: roundings + tail + the effect of the seeds' errors.
A point where that exceeds the tolerance times |F|, as next to a zero, goes on to the tables and the ladder.

    planning    which mesh a run gets, and the steps for each block
    mesh        the cells and their numbers
    cells       the kernels that locate points, place seeds, fit patches and sum them
    taylor      the recurrence and the error bound
"""
