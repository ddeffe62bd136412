"""Builds wheels that hold compiled kernels. None of this package is installed.

1. `backend` (for pip) or `__main__` (for distribution) has setuptools build a pure wheel.
2. `wheels` unpacks it, and runs `kernels` on it once for each class of processor.
3. `kernels` traces every function, `targets` compiles each to ELF objects, and `linker` joins those into an image.
4. `wheels` adds the packed images to the wheel, and tags it for its platform.
"""
