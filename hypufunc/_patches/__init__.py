"""Taylor polynomials on a mesh, for a run of thousands of points that share their parameters."""
# 25653
# 28805
# 28196
