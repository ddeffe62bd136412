"""What `hypufunc.jax` and `hypufunc.torch` share. It is plain NumPy, and imports neither framework."""
