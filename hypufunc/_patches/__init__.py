"""Taylor polynomials on a mesh, for a run of thousands of points that share their parameters."""
