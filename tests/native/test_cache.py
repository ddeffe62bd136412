"""The compile cache under strain. Each test that starts from nothing costs one first compile."""

import os
import platform
import shutil

import pytest
from reference import assert_close, copy_of_the_source, output_of, start_checkout, start_python, true

import hypufunc
from hypufunc._native import cache, jit, slots

ANSWER = "import hypufunc; print(complex(hypufunc.hyp2f1(1.2, 2.1, 3, 2 + 1j)))"
NEVER_COMPILE = "import llvmlite.binding; del llvmlite.binding.create_pass_builder; "
EXPECTED = true(1.2, 2.1, 3, 2 + 1j)
ENTRY = cache._Entry(bytes(32), bytes(32), b"code")


def assert_answers(process):
    answers = [complex(line) for line in output_of(process).split()]
    assert answers
    assert_close(answers, EXPECTED)


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache that eight processes filled together."""
    folder = tmp_path_factory.mktemp("cache")
    for process in [start_checkout(ANSWER, NUMBA_CACHE_DIR=folder) for _ in range(8)]:
        assert_answers(process)
    return folder


@pytest.fixture
def own(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


def test_a_cache_filled_by_eight_processes_at_once_is_whole(own):
    before = files(own)
    assert_answers(start_checkout(NEVER_COMPILE + ANSWER, NUMBA_CACHE_DIR=own))
    assert files(own) == before


def test_damaged_files_are_compiled_again(own):
    before = files(own)
    damages = [lambda code: code[: len(code) // 2], lambda code: b"", lambda code: code[:99] + b"?" + code[100:]]
    for k, (path, code) in enumerate(before.items()):
        path.write_bytes(damages[k % 3](code))
    assert_answers(start_checkout(ANSWER, NUMBA_CACHE_DIR=own))
    assert all(path.read_bytes() == code for path, code in before.items())


def test_an_edited_source_does_not_run_old_code(own, tmp_path):
    copy = copy_of_the_source(tmp_path)
    path = copy / "_methods" / "summation" / "connection.py"
    edited = path.read_text("utf-8").replace("return total.times(common,", "return total.plus(total).times(common,")
    path.write_text(edited, "utf-8")
    assert_close(complex(output_of(start_checkout(ANSWER, NUMBA_CACHE_DIR=own, PYTHONPATH=tmp_path))), 2 * EXPECTED)


def test_an_edit_that_changes_no_kernel_compiles_none(own, tmp_path):
    copy = copy_of_the_source(tmp_path)
    path = copy / "_methods" / "expansions" / "two_point.py"
    path.write_text(path.read_text("utf-8").replace("_SCALE = 4", "_SCALE = 8"), "utf-8")
    assert_answers(start_checkout(NEVER_COMPILE + ANSWER, NUMBA_CACHE_DIR=own, PYTHONPATH=tmp_path))


@pytest.mark.skipif(os.name != "posix", reason="file modes")
def test_others_may_read_the_files_that_the_umask_lets_them(own):
    mask = os.umask(0)
    os.umask(mask)
    assert {path.stat().st_mode & 0o777 for path in files(own)} == {0o644 & ~mask}


@pytest.mark.skipif(os.name != "posix", reason="file modes")
def test_no_umask_lets_others_write_the_files(own):
    for path in files(own):
        if "entrances" in path.name:
            path.unlink()
    assert_answers(start_checkout("import os; os.umask(0); " + ANSWER, NUMBA_CACHE_DIR=own))
    assert {path.stat().st_mode & 0o022 for path in files(own)} == {0}


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The file of one function, in a cache that has a second folder to fall back on."""
    monkeypatch.setattr(cache, "_folders", lambda: [tmp_path / "first", tmp_path / "second"])
    cache._write("function", ENTRY)
    assert cache._read("function") == [ENTRY]
    return tmp_path / "first" / "function"


@pytest.mark.skipif(os.name != "posix", reason="file modes")
@pytest.mark.parametrize("mode", [0o664, 0o646])
def test_a_file_that_others_may_change_is_not_run(stored, mode):
    stored.chmod(mode)
    assert cache._read("function") == []


@pytest.mark.skipif(os.name != "posix", reason="links and pipes")
def test_a_link_or_a_pipe_is_not_read(stored):
    stored.symlink_to(stored.rename(stored.with_name("elsewhere")))
    assert cache._read("function") == []
    stored.unlink()
    os.mkfifo(stored)
    assert cache._read("function") == []


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root can give a file away")
def test_another_users_file_is_run_only_if_the_package_is_theirs(stored, tmp_path, monkeypatch):
    for path in (stored, stored.parent):
        os.chown(path, 54321, -1)
    assert cache._read("function") == []
    mine = ENTRY._replace(code=b"mine")
    cache._write("function", mine)
    assert cache._read("function") == [mine]
    monkeypatch.setattr(cache, "PACKAGE", stored.parent)
    assert cache._read("function") == [ENTRY, mine]


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names x86 processors")
@pytest.mark.parametrize(
    ("name", "features", "width"),
    [
        ("haswell", "+avx2,+fma", 4),
        ("haswell", "", 4),
        ("haswell", "-avx", 2),
        ("skylake-avx512", "", 8),
        ("generic", "", 2),
    ],
)
def test_a_named_processor_gets_the_vectors_that_it_implies(monkeypatch, name, features, width):
    monkeypatch.setattr(jit, "processor", lambda: (name, features))
    assert jit.natural_width() == width


@pytest.mark.parametrize("way", ["environment", "assignment", "file"])
def test_numbas_settings_are_heeded_however_they_are_made(own, tmp_path, way):
    program = {
        "environment": f"os.environ['NUMBA_CACHE_DIR'] = {str(own)!r}",
        "assignment": f"import numba; numba.config.CACHE_DIR = {str(own)!r}",
        "file": f"sys.path.insert(0, os.getcwd()); os.chdir({str(tmp_path)!r})",
    }[way]
    (tmp_path / ".numba_config.yaml").write_text(f"cache_dir: {own}")
    program = (
        f"import os, sys; os.environ.pop('NUMBA_CACHE_DIR', None); {program}; from hypufunc._native import cache; "
    )
    assert output_of(start_checkout(program + "print(cache._folders()[0].parent)")) == f"{own}\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_child_forked_while_another_thread_is_in_llvm(own):
    program = """
import os, signal, threading, time, hypufunc, llvmlite.binding as llvm
def compile_slowly():
    with llvm.ffi.lib._lock:
        is_inside.set()
        time.sleep(0.5)
is_inside = threading.Event()
threading.Thread(target=compile_slowly).start()
is_inside.wait()
if (child := os.fork()) == 0:
    signal.alarm(20)
    print(complex(hypufunc.hyp2f1(1.2, 2.1, 3, 2 + 1j)), flush=True)
    os._exit(0)
assert os.waitpid(child, 0)[1] == 0
"""
    assert_answers(start_checkout(program, NUMBA_CACHE_DIR=own))


def test_threads_that_meet_in_the_first_compile_with_nowhere_to_write(tmp_path):
    (tmp_path / "file").touch()  # no one, not even root, can make a folder under a file
    program = """
import hypufunc
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(8) as pool:
    print(*pool.map(lambda n: complex(hypufunc.hyp2f1(1.2, 2.1, 3, [2 + 1j] * n)[0]), [1, 900] * 8))
"""
    assert_answers(start_checkout(program, NUMBA_CACHE_DIR=tmp_path / "file" / "cache"))


def test_results_stay_right_without_fused_multiply_add(tmp_path):
    program = """
import numpy as np, hypufunc
print(*hypufunc.hyp2f1([1.2, 31.5], [2.1, -28.25], [3, -17.5], 2 + 1j), hypufunc.hyp2f1(1, 2, 3, [-9j] * 99)[0])
"""
    output = output_of(start_checkout(program, NUMBA_CACHE_DIR=tmp_path, NUMBA_CPU_NAME="generic"))
    expected = true([1.2, 31.5, 1], [2.1, -28.25, 2], [3, -17.5, 3], [2 + 1j, 2 + 1j, -9j])
    assert_close([complex(word) for word in output.split()], expected)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_compile_is_announced_once_and_only_to_a_terminal(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr("sys.stderr.isatty", lambda: is_terminal)
    monkeypatch.setattr(cache, "_folders", list)
    cache._announce.cache_clear()
    for k in range(2):
        cache.compiled(f"nothing_{is_terminal}_{k}", lambda entry: f"define void @{entry}() {{ ret void }}")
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
