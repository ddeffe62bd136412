# cython: language_level=3
# 2F1(a, b; c; z) for real a, b and c, declared as in scipy.special.cython_special.
#
# It needs no GIL and never raises. A point that fails is nan, and a warning or a printed exception says why.

ctypedef fused Dd_number_t:
    double complex
    double

# `numbers` holds a, b, c and z, and receives F after them. A complex number takes two places, since systems differ in
# how they pass one by value. The result is 0 if `cannot_raise` is 1.
cdef Py_ssize_t _hyp2f1_real(double *numbers, Py_ssize_t cannot_raise) noexcept nogil
cdef Py_ssize_t _hyp2f1_complex_z(double *numbers, Py_ssize_t cannot_raise) noexcept nogil


cdef inline Dd_number_t hyp2f1(double x0, double x1, double x2, Dd_number_t x3) noexcept nogil:
    cdef double numbers[7]
    cdef Dd_number_t value
    numbers[0], numbers[1], numbers[2] = x0, x1, x2
    if Dd_number_t is double:
        numbers[3] = x3
        _hyp2f1_real(numbers, 1)
        value = numbers[4]
    else:
        numbers[3], numbers[4] = x3.real, x3.imag
        _hyp2f1_complex_z(numbers, 1)
        # Part by part: x + iy in arithmetic would lose an infinity or the sign of a zero.
        (<double *> &value)[0], (<double *> &value)[1] = numbers[5], numbers[6]
    return value
