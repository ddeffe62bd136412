"""What the modules for JAX, PyTorch and PyTensor share. It is plain NumPy, and imports no framework."""
