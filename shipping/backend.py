"""The build backend (PEP 517): that of setuptools, and a wheel also gets the kernels of this machine's class."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from setuptools import build_meta
from setuptools.build_meta import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

from .wheels import PureWheel, own_platform, processors

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

#: What it takes to write the kernels and to compile them. The llvmlite is that of the oldest supported Numba.
_COMPILER = [
    "numpy>=2.0",
    "llvmlite>=0.45",
    "llvmlite<0.46; sys_platform == 'darwin' and platform_machine == 'x86_64'",  # the last with wheels for an Intel Mac
]


def _wants_kernels() -> bool:
    setting = os.environ.get("HYPUFUNC_BUILD_KERNELS") or "1"
    if setting not in ("0", "1"):
        raise ValueError(f"HYPUFUNC_BUILD_KERNELS must be 0 or 1, not {setting!r}")
    return setting == "1"


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    return build_meta.get_requires_for_build_wheel(config_settings) + (_COMPILER if _wants_kernels() else [])


def build_pure_wheel(folder: Path, config_settings: Any = None, metadata_directory: str | None = None) -> Path:
    shutil.rmtree("build/lib", ignore_errors=True)  # or setuptools would pack modules that have since been deleted
    return folder / build_meta.build_wheel(str(folder), config_settings, metadata_directory)


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        pure = build_pure_wheel(Path(scratch), config_settings, metadata_directory)
        try:
            if _wants_kernels() and (classes := processors()["runnable_classes"]()):
                best, wheel = classes[0].name, PureWheel(pure, Path(scratch))
                return wheel.with_kernels([best], own_platform(best), Path(wheel_directory)).name
        except (ImportError, subprocess.CalledProcessError) as error:
            # The package works without them, so a newer LLVM or a lack of memory need not stop its installation.
            print(f"warning: hypufunc is built without kernels, and will compile them: {error}", file=sys.stderr)
        os.makedirs(wheel_directory, exist_ok=True)
        return Path(shutil.copy(pure, wheel_directory)).name
