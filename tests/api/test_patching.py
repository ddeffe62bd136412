import importlib.util
import sys
from types import ModuleType

import pytest
import scipy.special
import scipy.stats
from reference import assert_close, output_of, start_python, true

from hypufunc import hyp2f1, patch_scipy

SOURCE = "from scipy.special import hyp2f1, hyp2f1 as gauss"


@pytest.fixture
def client(monkeypatch):
    module = ModuleType("client")
    exec(SOURCE, vars(module))
    monkeypatch.setitem(sys.modules, "client", module)
    return module


def test_names_bound_before_and_after_are_reached_and_an_exception_undoes_it(client):
    original, later = scipy.special.hyp2f1, {}
    with pytest.raises(KeyError), patch_scipy() as patch:
        exec(SOURCE, later)
        assert client.hyp2f1 is client.gauss is later["gauss"] is scipy.special.hyp2f1 is hyp2f1
        raise KeyError
    assert {"client.gauss", "client.hyp2f1", "scipy.special.hyp2f1"} <= set(patch.names)
    assert client.hyp2f1 is client.gauss is scipy.special.hyp2f1 is original is not hyp2f1


def test_scipys_own_distribution_gets_our_value():
    a, b, c, z, x = 60.5, 70.25, 150.5, 40.0, 0.01
    with patch_scipy():
        found = scipy.stats.gausshyper.pdf(x, a, b, c, z)
    weight = x ** (a - 1) * (1 - x) ** (b - 1) / (1 + z * x) ** c / scipy.special.beta(a, b)
    assert_close(found, weight / true(c, a, a + b, -z), 1e-12)


def test_undoing_touches_only_what_that_patch_still_holds(client):
    original = client.gauss
    with patch_scipy() as outer:
        with patch_scipy() as inner:
            client.hyp2f1 = max
        assert (inner.names, client.gauss) == ((), hyp2f1)
    assert (client.hyp2f1, client.gauss) == (max, original)
    with patch_scipy():
        outer.undo()
        assert client.gauss is hyp2f1


def test_no_lazy_module_is_loaded(tmp_path, monkeypatch):
    (tmp_path / "lazy.py").write_text("raise RuntimeError")
    spec = importlib.util.spec_from_file_location("lazy", tmp_path / "lazy.py")
    module = importlib.util.module_from_spec(spec)
    importlib.util.LazyLoader(spec.loader).exec_module(module)
    monkeypatch.setitem(sys.modules, "lazy", module)
    monkeypatch.setitem(sys.modules, "blocked", None)
    patch_scipy().undo()
    with pytest.raises(RuntimeError):
        vars(module)


def test_it_serves_as_the_initializer_of_a_spawned_worker():
    program = """
import multiprocessing, hypufunc
with multiprocessing.get_context("spawn").Pool(1, initializer=hypufunc.patch_scipy) as pool:
    print(pool.apply(eval, ["__import__('scipy.special').special.hyp2f1(-1, 2j, 1, 0.5)"]))
"""
    assert output_of(start_python(program)) == "(1-1j)\n"
