"""The expansions, one to a file, and the ways to sum them.

Equation names in backquotes are the labels of J. L. López and N. M. Temme, "New series expansions of the
Gauss hypergeometric function" (2013), "the paper". Parameters arrive exact, as double-doubles, so that
c − a and its like keep their remainders; z arrives in the working precision.
"""
