"""The classes of processor for which kernels can be shipped. The build reads this file by itself."""

import sys
from importlib import import_module
from typing import NamedTuple


class ProcessorClass(NamedTuple):
    """Processors that can all run one file of kernels."""

    name: str
    vector_width: int
    #: What LLVM compiles for. The triple is Linux's for every system, since the package links the code itself.
    triple: str
    cpu: str
    features: str
    #: The model whose timings guide LLVM's choices. It allows no further instruction.
    tuning: str
    #: NumPy's names of every extension that the code may use. NumPy also tests that the system has switched them on.
    needs: tuple[str, ...]
    #: Values of `sys.platform`.
    systems: tuple[str, ...] = ("linux", "darwin")


_X86 = "x86_64-unknown-linux-gnu"
#: Not every NumPy reports these, and a virtual machine may lack them.
_UNREPORTED = "-bmi,-bmi2,-lzcnt,-movbe,-cx16,-sahf"
_AVX2_NEEDS = ("SSE3", "SSSE3", "SSE41", "SSE42", "POPCNT", "AVX", "F16C", "FMA3", "AVX2")
#: NumPy's name for the five extensions of AVX-512 together. `NPY_DISABLE_CPU_FEATURES=X86_V4` switches off only this.
AVX512_GROUP = "AVX512_SKX"
_AVX512_NEEDS = (*_AVX2_NEEDS, "AVX512F", "AVX512CD", "AVX512VL", "AVX512BW", "AVX512DQ", AVX512_GROUP)
_AVX2 = ProcessorClass("avx2", 4, _X86, "x86-64-v3", _UNREPORTED, "x86-64-v3", _AVX2_NEEDS)
#: With the default tuning, the expansions by name were 6 % slower than native code on a Zen 5.
_AVX512 = ProcessorClass("avx512", 8, _X86, "x86-64-v4", _UNREPORTED, "znver4", _AVX512_NEEDS)
#: macOS keeps x18 for itself. Its calling convention is otherwise Linux's, for arguments of 64 bits. A Cortex-A53 can
#: miscompute a 64-bit multiply-add that follows a load or a store (Arm's erratum 835769).
_ARM_FEATURES = "+neon,+reserve-x18,+fix-cortex-a53-835769"

#: The better comes first.
CLASSES = (
    _AVX512,
    _AVX2,
    *(x._replace(name=f"{x.name}-windows", systems=("win32",)) for x in (_AVX512, _AVX2)),
    ProcessorClass("arm64", 4, "aarch64-unknown-linux-gnu", "generic", _ARM_FEATURES, "generic", ("ASIMD",)),
)


def numpy_finds(extension: str) -> bool:
    """Whether the processor has this extension, and neither the system nor the user has switched it off."""
    return getattr(import_module("numpy._core._multiarray_umath"), "__cpu_features__", {}).get(extension, False)


def runnable_classes() -> list[ProcessorClass]:
    """Those that this process can run, best first."""
    if sys.maxsize < 2**32 or sys.byteorder != "little":
        return []
    return [x for x in CLASSES if sys.platform in x.systems and all(map(numpy_finds, x.needs))]
