"""The last resort: results that are proved in Arb's ball arithmetic, for the points that no kernel serves.

    answers            what the driver asks for, as floats
    second_partials, z_derivatives, gradient, limits
                       derivatives, and the values at infinity
    arb                F at a point, and the loop that raises the precision until a ball is narrow enough
    routes             chooses among the series about 0, 1 and ∞, which these two estimate and sum:
    gauss_series, conformal_series
    far_poles          series for parameters beyond the promised range
    balls              python-flint's precision, and the way from a ball to floats
    refusal            the one module here that does not import python-flint

Each imports only from those below it. This is plain Python: nothing here is traced.
"""
