"""The formulas for F, a folder for each family and a file for each method. `docs/developer/methods.md` has the map.

A method is a function `evaluate(a, b, c, z, job)` that gives a value with its error, and a test `is_valid`. It knows
nothing of the other methods' costs: `_routing/preferences.py` chooses among them.

Parameters arrive exact, as double-doubles, so that c − a and its like keep their remainders. z arrives in the working
precision. A *unit* is the relative error of one rounding in that precision, and *noise* is an error counted in units.

"The paper" is J. L. López and N. M. Temme, "New series expansions of the Gauss hypergeometric function" (2013), with
the equation numbers of its preprint.
"""
