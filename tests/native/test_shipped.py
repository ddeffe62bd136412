"""Kernels that are compiled by the build: which are chosen, and when none are. Only those of one program are built."""

import base64
import ctypes
import hashlib
import os
import shutil
import sys
import zipfile

import pytest
from numpy._core._multiarray_umath import __cpu_features__
from reference import ROOT, assert_close, copy_of_the_source, output_of, start_checkout, start_python, true

from hypufunc._native import jit, pages, processors, python_api
from hypufunc._native.processors import CLASSES, runnable_classes

sys.path.append(str(ROOT))
from shipping import linker, targets, wheels

RUNNABLE = runnable_classes()
pytestmark = pytest.mark.skipif(not RUNNABLE, reason="no kernels are shipped for this processor")

ANSWER = "import hypufunc; answer = float(hypufunc.hyp2f1(1.2, 2.1, 3, 0.25)); "
REPORT = """
import sys
from hypufunc._native.shipped import archive
print(answer, archive() and archive().processor.name, "llvmlite" in sys.modules)
"""
EXPECTED = true(1.2, 2.1, 3, 0.25)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    package = copy_of_the_source(folder)
    for processor in RUNNABLE:
        program = f"""{ANSWER}
from hypufunc._native import slots
from shipping import kernels
slots.sources[:] = [source if address else None for source, address in zip(slots.sources, slots.addresses)]
kernels.main({processor.name!r}, {str(package)!r}, {str(folder / "objects")!r})
"""
        output_of(start_checkout(program, HYPUFUNC_VECTOR_WIDTH=processor.vector_width, NUMBA_CACHE_DIR=folder))
    return folder


@pytest.fixture
def package(built, tmp_path):
    return shutil.copytree(built / "hypufunc", tmp_path / "hypufunc")


@pytest.fixture
def chosen(built, package):
    def run(prelude="", **environment):
        """The class that serves a new process, which needs LLVM only if there is none."""
        environment = {
            "PYTHONPATH": package.parent,
            "NUMBA_CACHE_DIR": built,
            "HYPUFUNC_VECTOR_WIDTH": "",
        } | environment
        answer, name, has_llvm = output_of(start_python(prelude + ANSWER + REPORT, **environment)).split()
        assert_close(float(answer), EXPECTED)
        assert has_llvm == str(name == "None")
        return None if name == "None" else name

    return run


def test_the_best_class_runs_without_numba_or_llvm(chosen):
    assert chosen() == RUNNABLE[0].name


@pytest.mark.parametrize("place", range(len(RUNNABLE)))
def test_a_processor_that_lacks_one_extension_gets_the_next_class(chosen, place):
    prelude = f"import numpy; numpy._core._multiarray_umath.__cpu_features__[{RUNNABLE[place].needs[-1]!r}] = False; "
    assert chosen(prelude) == [*(x.name for x in RUNNABLE), None][place + 1]


def test_a_class_serves_only_its_own_system(monkeypatch):
    monkeypatch.setattr(processors.sys, "platform", "linux" if sys.platform == "win32" else "win32")
    assert not set(runnable_classes()) & set(RUNNABLE)


def test_a_chosen_width_picks_the_class(chosen):
    assert chosen(HYPUFUNC_VECTOR_WIDTH=4) == RUNNABLE[-1].name
    assert chosen(HYPUFUNC_VECTOR_WIDTH=2) is None


def test_a_processor_named_in_numbas_settings_is_compiled_for(chosen):
    assert chosen(NUMBA_CPU_NAME="generic") is None


def test_an_edited_source_does_not_run_shipped_code(chosen, package):
    with open(package / "_api" / "functions.py", "a", encoding="utf-8") as file:
        file.write("# any change\n")
    assert chosen() is None


def test_stray_files_leave_the_shipped_code_in_use(chosen, package):
    (package / ".ipynb_checkpoints").mkdir()
    for name in (".ipynb_checkpoints/paper-checkpoint.py", "._jax.py", "_api/notes.py"):
        (package / name).write_text("\n")
    assert chosen() == RUNNABLE[0].name


@pytest.mark.skipif(RUNNABLE[:1] != [CLASSES[0]], reason="needs AVX-512")
def test_numpys_switch_turns_avx512_off_for_shipped_and_compiled_code(chosen):
    switch = {"NPY_DISABLE_CPU_FEATURES": "X86_V4" if "X86_V4" in __cpu_features__ else "AVX512_SKX"}
    assert chosen(**switch) == "avx2"
    program = "from hypufunc._native import jit; print(jit.natural_width())"
    assert output_of(start_checkout(program, **switch)) == "4\n"


@pytest.mark.parametrize("damage", [lambda x: b"", lambda x: x[:-1], lambda x: x[:-99] + bytes([x[-99] ^ 1]) + x[-98:]])
def test_a_damaged_file_is_left_alone(chosen, package, damage):
    for path in package.rglob("*.kernels"):
        path.write_bytes(damage(path.read_bytes()))
    assert chosen() is None


def test_an_upgrade_under_a_running_process_changes_nothing(chosen, package):
    prelude = f"import hypufunc, pathlib; [x.unlink() for x in pathlib.Path({str(package)!r}).rglob('*.kernels')]; "
    assert chosen(prelude) == RUNNABLE[0].name


def image_of(body, processor, declarations=""):
    text = f"{declarations}\ndefine i64 @entry(i64 %x, i64 %y) #0 {{\n{body}\n}}\nattributes #0 = {{ nounwind }}"
    modules = targets.modules_of("test", text, processor)
    return targets.image_of({entry: targets.object_of(text, entry, processor) for entry, text in modules.items()})


@pytest.mark.skipif(sys.platform != "linux" or RUNNABLE[-1:] != [CLASSES[1]], reason="for Linux on x86-64")
@pytest.mark.parametrize("calls_out", [False, True])
def test_windows_code_takes_and_makes_calls_in_its_own_convention(calls_out, monkeypatch):
    subtract = "%d = sub i64 %x, %y\nret i64 %d"
    windows = next(x for x in CLASSES if x.name == "avx2-windows")
    image = image_of(subtract, windows)
    address = pages.executable_copy(image.code) + image.entry
    if calls_out:
        monkeypatch.setitem(python_api.symbols, "subtract", address)
        image = image_of(
            "%d = call i64 @subtract(i64 %x, i64 %y)\nret i64 %d", windows, "@subtract = external global i64"
        )
        address = pages.executable_copy(address.to_bytes(8, "little") + image.code[8:]) + image.entry
    name = f"windows_caller_{calls_out}"
    caller = f"define i64 @{name}(ptr %f) {{\n%d = call win64cc i64 %f(i64 50, i64 8)\nret i64 %d\n}}"
    assert ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)(jit.load(jit.assemble(caller, name), name))(address) == 42


def test_a_kernel_that_needs_the_c_library_stops_the_build():
    body = "%f = sitofp i64 %x to double\n%r = frem double %f, 3.0\n%i = bitcast double %r to i64\nret i64 %i"
    with pytest.raises(linker.LinkError, match="fmod"):
        image_of(body, RUNNABLE[0])


def test_arm_code_probes_a_large_frame_and_avoids_the_erratum_of_the_cortex_a53():
    body = """%frame = alloca [6500 x i64]
%place = getelementptr i64, ptr %frame, i64 %x
%item = load volatile i64, ptr %place
%product = mul i64 %x, %item
%sum = add i64 %product, %y
ret i64 %sum"""
    code = image_of(body, CLASSES[-1]).code
    words = {int.from_bytes(code[k : k + 4], "little") for k in range(0, len(code), 4)}
    assert 0xD14007FF in words  # sub sp, sp, #4096
    assert 0xD503201F in words  # the nop between the load and the multiply-add


def test_every_class_is_in_a_wheel():
    assert {name for names in wheels.PLATFORMS.values() for name in names} == {x.name for x in CLASSES}


def test_the_setting_that_skips_the_kernels_and_the_record_of_a_wheel_with_them(tmp_path):
    source = copy_of_the_source(tmp_path).parent
    shutil.copytree(ROOT / "shipping", source / "shipping")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    program = "from shipping.backend import *; print(get_requires_for_build_wheel(), build_wheel('dist'))"
    output = output_of(start_python(program, PYTHONPATH=source, HYPUFUNC_BUILD_KERNELS=0))
    requirements, name = output.splitlines()[-1].split()
    assert (requirements, name[-16:]) == ("[]", "py3-none-any.whl")

    path = wheels.retag(source / "dist" / name, {"hypufunc/x.kernels": b"code"}, "py3-none-win_amd64", tmp_path)
    assert path.name == name.replace("any", "win_amd64")
    with zipfile.ZipFile(path) as wheel:
        files = {os.path.basename(x) if "dist-info" in x else x: (x, wheel.read(x)) for x in wheel.namelist()}
    assert b"Tag: py3-none-win_amd64" in files["WHEEL"][1]
    assert not any(x.startswith("shipping") for x in files)
    assert {"hypufunc/__init__.pxd", "hypufunc/cython_special.pxd"} <= set(files)
    record, lines = files.pop("RECORD")
    digests = {
        x: base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode()[:-1] for x, content in files.values()
    }
    expected = {f"{x},sha256={digests[x]},{len(content)}" for x, content in files.values()} | {f"{record},,"}
    assert set(lines.decode().splitlines()) == expected
    assert "hypufunc/x.kernels" in digests
