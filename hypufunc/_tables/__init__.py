"""Series whose coefficients are computed once, for many points that share a, b and c.

There are two kinds. The *disk* (`disk`) is the defining series, for small |z|. A *table* holds the conformal series of
one of three regions, in the variable w = u/(1 + √(1 − u))²:

    about 0   u = z                  F = (1 − z)^e S₀(w)                      |w| ≤ 0.38
    about 1   u = 1 − z              F = z^e u^p (S₀(w) + u^s S₁(w))          |w| ≤ 0.3     DLMF 15.8.4
    about ∞   u = 1/(1 − z) or 1/z   F = v^p (S₀(w) + v^s S₁(w))              |w| ≤ 0.3     DLMF 15.8.3 or 15.8.2

Here v is 1/(1 − z) or −1/z. Each *column* S(w) = Σ f_n w^n has its gamma factors multiplied in, so a point costs a
square root, one or two polynomials and a few powers. Where s is near an integer the halves cancel, and three columns
hold the divided difference of `_methods/summation/connection.py` instead.

Beside f_n a table has e_n, the error of that term in a sum, so the error of a column is Σ e_n |w|^n and a share of that
for the tail. A point whose error exceeds the tolerance is left pending for the ladder.

    runs, directory            the two users: a run of equal parameters, and sets that recur in any order
    admission                  which parameters get tables, and in which form
    building, coefficients     the kernels that fill a table, and their recurrence
    sorting, summing           the kernels that find a point's region, and evaluate F there
    layout, table_state        a table in memory, and what the workspace keeps between blocks
    horner                     the polynomial sums of the disk and the patches

`_routing/preferences.py` says how long a run or a call must be for each of these.
"""
