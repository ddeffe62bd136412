"""First calls, odd settings, and the short way for numbers and short vectors."""

import itertools
import os
import pickle
import signal
import sys

import numpy as np
import pytest
from reference import ABC, assert_close, output_of, start_checkout, start_python, true

from hypufunc import hyp2f1, hyp2f1_regularized, log_hyp2f1
from hypufunc._native import cache, numpy_api

SCALARS = [2, True, 0.25, np.float64(0.5), np.float32(0.5), 0.5j, np.complex128(1.5), np.int8(1), 2**63, 10**30]


@pytest.mark.parametrize("ufunc", [hyp2f1, hyp2f1_regularized, log_hyp2f1])
def test_the_short_way_gives_what_numpy_would(ufunc):
    for c, z in itertools.product(SCALARS, SCALARS[:-2]):
        short, general = ufunc(-1, 0.75, c, z), ufunc(-1, 0.75, c, z, casting="same_kind")
        assert (type(short), short.tobytes()) == (type(general), general.tobytes())
    with pytest.raises(TypeError):
        ufunc(1, 2, 3)


def test_the_short_way_takes_arrays_as_numpy_would():
    x = np.linspace(0.1, 0.9, 6)
    arrays = [x[:3], x[::-2], x[:3] + 1j, x[:1], x[:3, None], np.array(0.5), np.array(0.5j), np.arange(1, 4)]
    arrays += [x[:3].astype(kind) for kind in (">f8", "f4", "c8")] + [np.broadcast_to(0.5, 3), np.ma.array(x[:3])]
    arrays += [pickle.loads(pickle.dumps(x[:3])), np.frombuffer(b"0" + x.tobytes(), float, 3, 1), 2, 0.5j]
    for c, z in [*itertools.product(arrays, arrays), (2, x[:0]), (2, np.full(500, 0.5)), (2, np.full(501, 0.5))]:
        short, general = (hyp2f1(1.5, 0.75, c, z, **keywords) for keywords in ({}, {"casting": "same_kind"}))
        assert len({(type(y), y.dtype, y.shape, y.strides, y.tobytes()) for y in (short, general)}) == 1
    with pytest.raises(ValueError, match="broadcast"):
        hyp2f1(1, 2, x[:2], x[:3])


def test_the_short_way_keeps_no_reference():
    z = np.linspace(0.1, 0.9, 3)
    before = [sys.getrefcount(x) for x in (z, z.dtype, hyp2f1(1, 2, 3, z, casting="same_kind"))]
    for _ in range(100):
        hyp2f1(1, 2, 3, z)
    assert [sys.getrefcount(x) for x in (z, z.dtype, hyp2f1(1, 2, 3, z))] == before


@pytest.mark.parametrize(
    "call", ["hyp2f1('a', 1, 1, 0.5)", "hyp2f1_derivative(1, 1, 2, 0.5, 1.5)", "hyp2f1.outer(1, 2)"]
)
def test_a_first_call_of_the_wrong_kind_raises(call):
    program = (
        f"import hypufunc\ntry: hypufunc.{call}\nexcept (TypeError, ValueError): print(hypufunc.hyp2f1(-1, 1, 1, 0.5))"
    )
    assert output_of(start_python(program)) == "0.5\n"


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs timers")
def test_exceptions_from_a_signal_handler_during_first_compiles_arrive(tmp_path):
    program = """
import signal, time, hypufunc
def handler(*_):
    raise TimeoutError
signal.signal(signal.SIGALRM, handler)
for delay in (0.001, 0.01, 0.05, 0.2):
    try:
        signal.setitimer(signal.ITIMER_REAL, delay)
        hypufunc.hyp2f1(1.2, 2.1, 3, [0.5])
        time.sleep(1)
    except TimeoutError:
        print(hypufunc.hyp2f1(1.2, 2.1, 3, 0.5) if delay == 0.2 else "")
"""
    assert_close(float(output_of(start_checkout(program, NUMBA_CACHE_DIR=tmp_path))), true(*ABC, 0.5))


def test_numbas_jit_may_be_switched_off(tmp_path):
    program = "import hypufunc; print(hypufunc.hyp2f1(-1, 1, 1, 0.5))"
    assert output_of(start_checkout(program, NUMBA_DISABLE_JIT=1, NUMBA_CACHE_DIR=tmp_path)) == "0.5\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_while_another_thread_imports_arb():
    program = """
import os, signal, sys, threading, time, hypufunc
class Slow:
    def find_spec(self, name, *_):
        if name == "flint":
            importing.set()
            time.sleep(0.5)
importing = threading.Event()
sys.meta_path.insert(0, Slow())
threading.Thread(target=hypufunc.hyp2f1, args=(1e-200, 2.1, 3, -1e300)).start()
assert importing.wait(200), 'the point must reach Arb'
if (child := os.fork()) == 0:
    signal.alarm(20)
    os._exit(int(hypufunc.hyp2f1(1e-200, 2.1, 3, -1e300) != 1))
print(os.waitpid(child, 0)[1])
"""
    assert output_of(start_python(program)) == "0\n"


def test_an_overflow_in_numpys_cast_is_not_lost():
    z = np.r_[0.999, np.full(30_000, 0.1)]
    with np.errstate(all="raise"), pytest.raises(FloatingPointError, match="overflow"):
        hyp2f1(20, 2, 2, z, out=np.empty(len(z), np.float32))


@pytest.mark.parametrize("width", [2, 4, 8])
def test_every_vector_width_is_right(width, tmp_path):
    """LLVM splits a vector that is too wide for this processor."""
    points = [(*ABC, -2.5), (31.5, -28.25, -17.5, 0.3), (-30, 31, 1, 0.3), (900.5, 2, 700.25, 0.7)]
    program = f"""
import numpy as np, hypufunc
for *abc, z in {points}:
    print(hypufunc.hyp2f1(*abc, [z] * 3)[-1])
for n in (37, 40_001):
    print(hypufunc.hyp2f1(*{ABC}, np.linspace(0.9, -2.5, n))[-1])
"""
    found = output_of(start_python(program, HYPUFUNC_VECTOR_WIDTH=width, NUMBA_CACHE_DIR=tmp_path))
    assert_close([float(x) for x in found.split()], [true(*point) for point in points + points[:1] * 2])


def test_a_field_that_has_moved_in_numpys_struct_stops_the_import(monkeypatch):
    class Moved(numpy_api.Structure):
        _fields_ = (*numpy_api._Ufunc._fields_[:-1], ("inserted", numpy_api.c_void_p), numpy_api._Ufunc._fields_[-1])

    monkeypatch.setattr(numpy_api, "_Ufunc", Moved)
    with pytest.raises(ImportError, match="does not know the ufuncs"):
        numpy_api._check_layout.__wrapped__()


def test_a_change_in_numbas_private_parts_costs_only_njit():
    program = """
import sys, numba
sys.modules["hypufunc._native.numba_api"] = None
from hypufunc import hyp2f1
import numpy as np
print(hyp2f1(-1, 1, 1, 0.5), numba.njit(lambda x: np.sqrt(x))(4.0))
try:
    numba.njit(lambda z: hyp2f1(1, 2, 3, z))(0.5)
except numba.TypingError as error:
    print("cannot be called inside njit" in str(error))
"""
    assert output_of(start_python(program)) == "0.5 2.0\nTrue\n"


def test_a_timeout_while_the_cache_is_read_arrives(monkeypatch):
    def ring(*_):
        raise TimeoutError

    monkeypatch.setattr(cache, "_open", ring)
    with pytest.raises(TimeoutError):
        cache._read("driver")
