# With this file, Cython also accepts `from hypufunc cimport cython_special`.
