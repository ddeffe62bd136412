"""A `Result`'s arrays follow their inputs as the ufunc's do."""

import pickle

import dask.array
import numpy as np
import pandas
import pytest
import xarray
from numpy.testing import assert_allclose, assert_array_equal

from hypufunc import AccuracyWarning, Method, evaluate, expansions, hyp2f1

A, Z = np.arange(1.0, 5), np.linspace(0.1, 0.5, 4)
WAYS = {
    "evaluate": evaluate,
    "threads": lambda *x: evaluate(*x, workers=2),
    "named": lambda *x: evaluate(*x, methods=["maclaurin", "pfaff"]),
    "two_point": lambda *x: expansions.two_point(*x, full_output=True),
    "option": lambda *x: expansions.one_point(*x, w=0.4, full_output=True),
    "nodes": lambda *x: expansions.multi_point(*x, nodes=[0, 0.5, 1], full_output=True),
}
each_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)


def arrays_of(result):
    return [result.value, result.error, result.terms, result.method, result.method_name]


def assert_same_numbers(result, plain):
    for array, expected in zip(arrays_of(result), arrays_of(plain), strict=True):
        assert_array_equal(np.asarray(array), expected)


@each_way
def test_xarray_pairs_dimensions_by_name(way):
    point = xarray.DataArray(A, {"a": A}), 2.1, 3, xarray.DataArray(Z, {"z": Z})
    result = way(*point)
    xarray.testing.assert_allclose(result.value.real, hyp2f1(*point), rtol=1e-12)
    assert {x.dims for x in arrays_of(result)} == {("a", "z")}
    assert_same_numbers(result, way(A[:, None], 2.1, 3, Z))


@each_way
def test_pandas_aligns_its_index(way):
    point = pandas.Series(A, list("pqrs")), 2.1, 3, pandas.Series(Z, list("srqp"))
    result = way(*point)
    assert_allclose(result.value, hyp2f1(*point), rtol=1e-12)
    assert {"".join(x.index) for x in arrays_of(result)} == {"pqrs"}
    assert_same_numbers(result, way(A, 2.1, 3, Z[::-1]))


def test_a_data_frame():
    z = pandas.DataFrame({"near": Z, "far": -1 / Z})
    result = evaluate(1.2, 2.1, 3, z)
    pandas.testing.assert_frame_equal(result.value, hyp2f1(1.2, 2.1, 3, z), rtol=1e-12)
    assert list(result.method_name.columns) == ["near", "far"]


@each_way
def test_masks_are_joined(way):
    result = way(np.ma.masked_less(A, 2), 2.1, 3, np.ma.masked_greater(Z, 0.4))
    assert [x.mask.tolist() for x in arrays_of(result)] == [[True, False, False, True]] * 5
    assert_allclose(result.value.compressed(), hyp2f1(A, 2.1, 3, Z)[1:3], rtol=1e-12)
    assert way(1.2, 2.1, 3, np.ma.masked).value is np.ma.masked


@each_way
@pytest.mark.parametrize("z", [Z, Z.astype(np.float32), Z * 1j], ids=lambda z: z.dtype.name)
def test_dask_is_lazy_and_knows_the_types(way, z):
    seen = []
    lazy = dask.array.from_array(z, 2).map_blocks(lambda x: seen.append(x) or x, meta=z[:0])
    result, plain = way(dask.array.from_array(A[:, None], 3), 2.1, 3, lazy), way(A[:, None], 2.1, 3, z)
    assert all(isinstance(x, dask.array.Array) for x in arrays_of(result))
    assert [x.dtype for x in arrays_of(result)] == [x.dtype for x in arrays_of(plain)]
    assert "dask.array" in repr(result)
    assert not seen
    assert_allclose(result.value.compute(), plain.value, rtol=1e-12)
    # The method depends on the length of a call, and so on the chunks.
    names, codes = dask.compute(result.method_name, result.method)
    assert names.ravel().tolist() == [Method(code).name.lower() for code in codes.flat]


def test_dask_inside_xarray_with_unequal_chunks_can_go_to_another_process():
    a, z = xarray.DataArray(A, dims="x").chunk(3), xarray.DataArray(Z, dims="x").chunk(2)
    value = pickle.loads(pickle.dumps(evaluate(a, 2.1, 3, z).value))
    assert isinstance(value.data, dask.array.Array)
    assert_allclose(value.compute(), hyp2f1(A, 2.1, 3, Z), rtol=1e-12)


def test_dask_with_masked_chunks_and_with_chunks_of_unknown_length():
    z = dask.array.from_array(Z, 2)
    assert evaluate(1.2, 2.1, 3, dask.array.ma.masked_greater(z, 0.4)).terms.compute().mask.tolist() == [0, 0, 0, 1]
    assert_allclose(evaluate(1.2, 2.1, 3, z[z > 0.2]).value.compute(), hyp2f1(1.2, 2.1, 3, Z[1:]), rtol=1e-12)


def test_dask_warns_when_it_computes():
    result = evaluate(1e200, -1e200, 0.7, dask.array.from_array([0.5 + 0.8j]))
    with pytest.warns(AccuracyWarning, match="beyond reach"):
        assert np.isnan(result.value.compute())


def test_an_array_of_another_library_is_read_as_a_plain_one():
    class Foreign:
        def __array__(self, dtype=None, copy=None):
            return Z

        def __array_ufunc__(self, *_, **__):
            raise NotImplementedError("only for one output")

    assert_same_numbers(evaluate(1.2, 2.1, 3, Foreign()), evaluate(1.2, 2.1, 3, Z))


def test_labelled_text_is_not_a_number():
    with pytest.raises(TypeError, match=r"^z must"):
        evaluate(1.2, 2.1, 3, xarray.DataArray(["0.5"]))
