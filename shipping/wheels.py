"""Turns the pure wheel that setuptools builds into one with kernels, for one platform.

The kernels are compiled from the wheel's own files, so they match the source that is installed beside them.
"""

import base64
import hashlib
import os
import runpy
import subprocess
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
_PURE_TAG = "py3-none-any"
#: The kernels need nothing of the system, so each tag names the oldest that pip and NumPy 2 know.
PLATFORMS = {
    "manylinux_2_17_x86_64": ("avx512", "avx2"),
    "manylinux_2_17_aarch64": ("arm64",),
    "macosx_10_9_x86_64": ("avx512", "avx2"),
    "macosx_11_0_arm64": ("arm64",),
    "win_amd64": ("avx512-windows", "avx2-windows"),
}


def processors() -> dict[str, Any]:
    """The names in the package's `processors.py`. Importing the package would compile."""
    return runpy.run_path(str(ROOT / "hypufunc" / "_native" / "processors.py"))


def own_platform(name: str) -> str:
    """The tag of a wheel with one class, for this machine. It does not claim that the C library is GNU's."""
    system = {"linux": "manylinux", "darwin": "macosx", "win32": "win"}[sys.platform]
    tag = next(tag for tag, names in PLATFORMS.items() if tag.startswith(system) and name in names)
    return tag.replace("manylinux_2_17", "linux")


class PureWheel:
    """`scratch` is an empty folder for the work."""

    def __init__(self, path: Path, scratch: Path) -> None:
        self._path, self._scratch, self._tree = path, scratch, scratch / "tree"
        with zipfile.ZipFile(path) as wheel:
            wheel.extractall(self._tree)

    def _kernels(self, name: str) -> dict[str, bytes]:
        """The files of a class of processor, by their paths in a wheel."""
        folder = self._scratch / name
        if not folder.exists():
            width = {x.name: x.vector_width for x in processors()["CLASSES"]}[name]
            cache = Path(os.environ.get("HYPUFUNC_BUILD_CACHE") or ROOT / "build" / "kernels").resolve()
            environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")} | {
                "PYTHONPATH": os.pathsep.join(filter(None, [str(self._tree), str(ROOT), os.environ.get("PYTHONPATH")])),
                "HYPUFUNC_VECTOR_WIDTH": str(width),
                "NUMBA_CACHE_DIR": str(self._scratch / "cache"),
                "OMP_NUM_THREADS": "1",
            }
            command = [sys.executable, "-m", "shipping.kernels", name, str(folder / "hypufunc"), str(cache)]
            subprocess.run(command, env=environment, cwd=self._tree, check=True)
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    def with_kernels(self, classes: Iterable[str], platform: str, folder: Path) -> Path:
        """Write a wheel for the platform into the folder."""
        added = {path: content for name in classes for path, content in self._kernels(name).items()}
        return retag(self._path, added, f"py3-none-{platform}", folder)


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def retag(pure: Path, added: dict[str, bytes], tag: str, folder: Path) -> Path:
    """A copy of a pure wheel with more files and another tag."""
    with zipfile.ZipFile(pure) as wheel:
        files = added | {name: wheel.read(name) for name in wheel.namelist()}
        date = max(member.date_time for member in wheel.infolist())
    record = next(name for name in files if name.endswith(".dist-info/RECORD"))
    description = record.removesuffix("RECORD") + "WHEEL"
    files[description] = (
        files[description].replace(_PURE_TAG.encode(), tag.encode()).replace(b"Purelib: true", b"Purelib: false")
    )
    del files[record]
    files[record] = ("".join(_record_line(*item) for item in files.items()) + f"{record},,\n").encode()
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / pure.name.replace(_PURE_TAG, tag)
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            member = zipfile.ZipInfo(name, date)
            member.external_attr = 0o100644 << 16
            wheel.writestr(member, content, zipfile.ZIP_DEFLATED)
    return path
