"""A user's program, which `.ci/run` gives to mypy. Each line with an ignore must be rejected, for that reason."""

# mypy: warn-unused-ignores

import numpy as np
import xarray
from numpy.typing import NDArray
from typing_extensions import assert_type

import hypufunc
from hypufunc import Method, Result, evaluate, expansions, hyp2f1, hyp2f1_derivative, hyp2f1_gradient, log_hyp2f1

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Either = NDArray[np.floating] | NDArray[np.complexfloating]


def accepted(x: Reals, z: Complexes, single: NDArray[np.float32], labelled: xarray.DataArray, flag: bool) -> None:
    assert_type(hyp2f1(1, 2.5, 3, 0.5), np.float64)
    assert_type(log_hyp2f1(1, 2.5, 3, 0.5j), np.complex128)
    assert_type(hyp2f1(1, 2.5, 3, x), Reals)
    assert_type(hyp2f1([1, 2], 2.5, 3, 0.5), Reals)
    assert_type(hyp2f1(x, 2.5, 3, z), Complexes)
    assert_type(hyp2f1(1j, 2.5, 3, x), Complexes)
    assert_type(hyp2f1(1, 2.5, 3, labelled), xarray.DataArray)
    assert_type(hyp2f1(1, 2.5, 3, single), Either)
    assert_type(hyp2f1(1, 2.5, 3, x, out=x, where=x < 1), Either)
    assert_type(hyp2f1_derivative(1, 2.5, 3, 0.5, 2), np.float64)
    assert_type(hyp2f1_derivative(1, 2.5, 3, 0.5, [1, 2]), Reals)
    assert_type(hyp2f1_gradient(1, 2.5, 3, x), tuple[Reals, Reals, Reals, Reals])
    assert_type(hypufunc.hyp2f1_weighted(1, 2.5, 3, x, 1, 0.5), Reals)
    assert_type(hypufunc.special.log_betainc(1, 2.5, 0.5), np.float64)
    assert_type(hypufunc.special.eval_jacobi(3, 1, 2.5, x), Reals)
    assert_type(hyp2f1.nin, int)
    _ufunc: np.ufunc = hyp2f1

    result = evaluate(1, 2.5, 3, x, rtol=1e-8, workers=2)
    assert_type(result.value, Reals | Complexes)
    assert_type(result.error, Reals)
    print((abs(result.value - 1) <= result.error).all())
    assert_type(result.method_name, NDArray[np.str_])
    assert_type(Method.CONFORMAL, Method)
    assert_type(Method(12), Method)

    assert_type(expansions.two_point(1, 2.5, 3, z, terms=4), Complexes)
    assert_type(expansions.one_point(1, 2.5, 3, z, w=0.4, full_output=True), Result)
    assert_type(expansions.multi_point(1, 2.5, 3, z, [0, 1], full_output=flag), Complexes | Result)
    assert_type(expansions.buhring.ufunc, np.ufunc)
    assert_type(hypufunc.paper.hyp2f1(1, 2.5, 3, z), Complexes)


def rejected(x: Reals) -> None:
    hyp2f1(1, 2.5, 3)  # type: ignore[call-overload]
    hyp2f1(1, 2.5, 3, 0.5, 2)  # type: ignore[call-overload]
    hyp2f1(1, 2.5, 3, z=0.5)  # type: ignore[call-overload]
    hyp2f1(1, 2.5, 3, x, wehre=True)  # type: ignore[call-overload]
    hyp2f1(1, 2.5, 3, None)  # type: ignore[call-overload]
    hyp2f1_derivative(1, 2.5, 3, 0.5)  # type: ignore[call-overload]
    _da, _db = hyp2f1_gradient(1, 2.5, 3, 0.5)  # type: ignore[misc]
    hypufunc.special.ferrers_p(1, 2.5, 3, 0.5)  # type: ignore[call-overload]
    evaluate(1, 2.5, 3, x, worker=2)  # type: ignore[call-arg]
    expansions.two_point(1, 2.5, 3, x, trems=4)  # type: ignore[call-overload]
    expansions.two_point(1, 2.5, 3, x, w=0.5)  # type: ignore[call-overload]
    expansions.two_points(1, 2.5, 3, x)  # type: ignore[attr-defined]
    hypufunc.hyp2f2(1, 2.5, 3, x)  # type: ignore[attr-defined]
