"""What the methods are built from.

- `estimate`: a value with its error and its exponent, and the `Job` that says how to sum.
- `recurrence`: power series with a three-term recurrence. `lags`, `chunks` and `lone` are other ways to sum a series.
- `drift`, `covariance`: rounding errors where a recurrence's own magnitudes would overstate them.
- `local`: a series about 0 with its power in front. `connection` joins two of them about 1 or ∞.
- `interpolation`: the sums of the multi-point expansions.
- `coarseness`: the error of c − a − b and its kin at large parameters.
"""
