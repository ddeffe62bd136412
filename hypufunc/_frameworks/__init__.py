"""What the modules for JAX, PyTorch and PyTensor share. It is plain NumPy, and imports no framework.

A framework asks `operations` for some derivatives of one order. Values, gradients and the derivatives of F in z are
ufuncs. `log_derivative` makes those of log F in z, and `hessian` the other second derivatives.
"""
