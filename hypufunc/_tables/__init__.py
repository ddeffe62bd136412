"""Tables of the conformal series, for points that share their parameters."""
