"""From traced code to a ufunc that runs. This package knows no mathematics.

getting machine code   `slots` numbers every compiled function, and `machine` finds its code at its first call:
                       shipped (`shipped`, `processors`, `pages`), or made by LLVM (`cache`, `jit`, `optimizer`)
being called           `entrances` are the C functions that callers reach; `numpy_api`, `short_way`, `numba_api`
                       and `numba_support` connect them to NumPy, Python and Numba
during a call          `allocation` gives it memory, `flags` guards the floating-point state, `python_api` calls
                       back into Python, and `unraisable` handles an exception that has nowhere to go
the process            `settings`, `files`, `forking`, `importing`
"""
