"""Threads, processes, clusters and Ctrl-C."""

import multiprocessing
import os
from concurrent.futures import ThreadPoolExecutor

import dask.array
import numpy as np
import pytest
from dask.distributed import Client, LocalCluster
from numpy.testing import assert_array_equal
from reference import ABC, Z_FOR_ARB, assert_close, on_plane, output_of, start_python, true

from hypufunc import hyp2f1

Z = on_plane(np.random.default_rng(0), 700)
Z[1::10] *= Z_FOR_ARB
SCALES = [1, -7.3, 33.1, 1e-120] * 3  # tables, both precisions, and the reduction


def scaled(scale):
    return hyp2f1(*np.multiply(scale, ABC), Z)


def test_many_threads():
    with ThreadPoolExecutor(12) as pool:
        assert_array_equal(list(pool.map(scaled, SCALES)), [scaled(scale) for scale in SCALES])


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning", "ignore:.*fork.*:RuntimeWarning")
@pytest.mark.parametrize("method", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_processes(method):
    expected = [scaled(scale) for scale in SCALES]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert_array_equal(pool.map_async(scaled, SCALES).get(300), expected)


def test_a_dask_cluster():
    options = {"n_workers": 2, "threads_per_worker": 2, "dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(**options) as cluster, Client(cluster):
        values = hyp2f1(*ABC, dask.array.from_array(Z, 100)).compute()
    assert_close(values[::20], true(*ABC, Z[::20]))


@pytest.mark.skipif(os.name != "posix", reason="sends itself a signal")
@pytest.mark.parametrize(
    "call",
    [
        "hyp2f1(a, 2.1, 3, z)",  # no point reaches Python
        f"hyp2f1(a, 2.1, 3, np.full(z.shape, {Z_FOR_ARB}))",  # every point does
        f"evaluate(a, 2.1, 3, np.full((100, 1), {Z_FOR_ARB}), workers=2)",
    ],
)
def test_ctrl_c_stops_a_call_that_would_take_an_hour(call):
    program = f"""
import os, signal, threading, numpy as np
from functools import partial
from numpy.lib.stride_tricks import as_strided
import hypufunc
a = np.random.default_rng(0).uniform(1, 5, 500_000)
z = np.broadcast_to(2 + 1j, (50_000, 1))
evaluate = hypufunc.evaluate
hyp2f1 = partial(hypufunc.hyp2f1, out=as_strided(np.empty(len(a), complex), (len(z), len(a)), (0, 16)))
hypufunc.evaluate(a[:9000], 2.1, 3, z[0])
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    print("stopped")
"""
    assert output_of(start_python(program)) == "stopped\n"


@pytest.mark.skipif(os.name != "posix", reason="needs the resource module")
def test_memory_does_not_grow_with_the_input():
    program = """
import resource, sys, numpy as np, hypufunc
z = np.full(10_000_000, 2 + 1j)
out = z.copy()
hypufunc.hyp2f1(1.2, 2.1, 3, z[:5000])
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
hypufunc.hyp2f1(1.2, 2.1, 3, z, out=out)
print((resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) * (1 if sys.platform == "darwin" else 1024))
"""
    assert int(output_of(start_python(program))) < 20e6
