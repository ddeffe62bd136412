"""The compile cache under strain. Each test that starts from nothing costs one first compile."""

import os
import shutil

import pytest
from reference import ROOT, assert_close, output_of, start_python, true

import hypufunc
from hypufunc._native import cache, slots

ANSWER = "import hypufunc; print(complex(hypufunc.hyp2f1(1.2, 2.1, 3, 2 + 1j)))"
NEVER_COMPILE = "import llvmlite.binding; del llvmlite.binding.create_pass_builder; "
EXPECTED = true(1.2, 2.1, 3, 2 + 1j)


def assert_answers(process):
    assert_close([complex(line) for line in output_of(process).split()], EXPECTED)


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache that eight processes filled together."""
    folder = tmp_path_factory.mktemp("cache")
    for process in [start_python(ANSWER, NUMBA_CACHE_DIR=folder) for _ in range(8)]:
        assert_answers(process)
    return folder


@pytest.fixture
def own(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


def test_a_cache_filled_by_eight_processes_at_once_is_whole(own):
    before = files(own)
    assert_answers(start_python(NEVER_COMPILE + ANSWER, NUMBA_CACHE_DIR=own))
    assert files(own) == before


def test_damaged_files_are_compiled_again(own):
    before = files(own)
    damages = [lambda code: code[: len(code) // 2], lambda code: b"", lambda code: code[:99] + b"?" + code[100:]]
    for k, (path, code) in enumerate(before.items()):
        path.write_bytes(damages[k % 3](code))
    assert_answers(start_python(ANSWER, NUMBA_CACHE_DIR=own))
    assert all(path.read_bytes() == code for path, code in before.items())


def test_an_edited_source_does_not_run_old_code(own, tmp_path):
    copy = shutil.copytree(ROOT / "hypufunc", tmp_path / "hypufunc", ignore=shutil.ignore_patterns("__pycache__"))
    path = copy / "_methods" / "connection.py"
    edited = path.read_text("utf-8").replace("return total.times(common,", "return total.plus(total).times(common,")
    path.write_text(edited, "utf-8")
    assert_close(complex(output_of(start_python(ANSWER, NUMBA_CACHE_DIR=own, PYTHONPATH=tmp_path))), 2 * EXPECTED)


def test_an_edit_that_changes_no_kernel_compiles_none(own, tmp_path):
    copy = shutil.copytree(ROOT / "hypufunc", tmp_path / "hypufunc", ignore=shutil.ignore_patterns("__pycache__"))
    path = copy / "_methods" / "two_point.py"
    path.write_text(path.read_text("utf-8").replace("_SCALE = 4", "_SCALE = 8"), "utf-8")
    assert_answers(start_python(NEVER_COMPILE + ANSWER, NUMBA_CACHE_DIR=own, PYTHONPATH=tmp_path))


@pytest.mark.skipif(os.name != "posix", reason="file modes")
def test_others_may_read_the_files_that_the_umask_lets_them(own):
    mask = os.umask(0)
    os.umask(mask)
    assert {path.stat().st_mode & 0o777 for path in files(own)} == {0o666 & ~mask}


def test_threads_that_meet_in_the_first_compile_with_nowhere_to_write(tmp_path):
    (tmp_path / "file").touch()  # no one, not even root, can make a folder under a file
    program = """
import hypufunc
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(8) as pool:
    print(*pool.map(lambda n: complex(hypufunc.hyp2f1(1.2, 2.1, 3, [2 + 1j] * n)[0]), [1, 900] * 8))
"""
    assert_answers(start_python(program, NUMBA_CACHE_DIR=tmp_path / "file" / "cache"))


def test_results_stay_right_without_fused_multiply_add(tmp_path):
    program = """
import numpy as np, hypufunc
print(*hypufunc.hyp2f1([1.2, 31.5], [2.1, -28.25], [3, -17.5], 2 + 1j), hypufunc.hyp2f1(1, 2, 3, [-9j] * 99)[0])
"""
    output = output_of(start_python(program, NUMBA_CACHE_DIR=tmp_path, NUMBA_CPU_NAME="generic"))
    expected = true([1.2, 31.5, 1], [2.1, -28.25, 2], [3, -17.5, 3], [2 + 1j, 2 + 1j, -9j])
    assert_close([complex(word) for word in output.split()], expected)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_compile_is_announced_once_and_only_to_a_terminal(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    monkeypatch.setattr(cache, "_folders", list)
    cache._announce.cache_clear()
    for k in range(2):
        cache.function(f"nothing_{is_terminal}_{k}", lambda entry: f"define void @{entry}() {{ ret void }}")
    assert capsys.readouterr().err.count("compiling") == is_terminal


def test_after_precompile_nothing_is_left_to_compile():
    hypufunc.precompile()
    program = """
import hypufunc
from hypufunc._native import slots
hypufunc.precompile()
print(sum(map(bool, slots.addresses)), hypufunc.expansions.two_point(-1, 2, 2, 0.5).real.round(9))
"""
    assert output_of(start_python(NEVER_COMPILE + program)) == f"{1 + sum(map(bool, slots.sources))} 0.5\n"
