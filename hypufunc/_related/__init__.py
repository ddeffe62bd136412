"""The functions that are reached through F: Legendre's, Jacobi's, the incomplete beta, and F with a weight.

Each is a sum of one or two terms

    (gamma functions and sines of the parameters) · (powers of x, 1 − x and 1 + x) · F(a, b; c; z),

where a, b and c are linear in the parameters and z is a rational function of x. A function's file in `_functions/`
writes those terms as data, in the words of `symbols` and `terms`. The rest of this package evaluates them:

| module | job |
| --- | --- |
| `attempts` | the steps of the ufunc: each form in turn, on the points that are left |
| `describing` | kernels that write a term's numbers into the workspace, whose rows are in `rows` |
| `weights` | the part of a term that follows from the parameters alone |
| `bracketing` | F at a z that is no float64 |
| `powers`, `totals` | the powers of x, the sum of the terms, and its acceptance |
| `in_balls`, `leading_terms` | the last resort: the same terms in Arb, and their limits at the ends |
"""
