"""The processor's floating-point flags and modes, which belong to the caller.

Flags. Kernels overflow on purpose. NumPy turns any flag into a warning, whoever set it: where it casts an operand, and
after an outer loop such as that of `np.vectorize`. So the flags must be left as they were found.

Modes. The error estimates assume rounding to nearest and gradual underflow, and no operation may trap. Any library in
the process can change that: one built with `-ffast-math` may flush subnormal numbers to zero. So the default modes
are set for the length of the work.

Traced code is the same for all processors. It calls two functions, which `definitions` adds when it is compiled:
`enter` returns the caller's state and sets the default modes, and `leave` restores that state.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from .._lanes.calls import call
from .._lanes.memory import Memory
from .._lanes.statements import Cell, only_if
from .._lanes.values import Mask

_ENTER, _LEAVE = "@floating_point.enter", "@floating_point.leave"

#: MXCSR has the flags in its low six bits, and the modes above them; 0x1F80 = 8064 is the default. Writing it is slow.
_X86 = (
    """%place = alloca i32
    call void @llvm.x86.sse.stmxcsr(ptr %place)
    %csr = load i32, ptr %place
    %state = zext i32 %csr to i64
    %modes = and i32 %csr, -64
    %is_default = icmp eq i32 %modes, 8064
    br i1 %is_default, label %done, label %write
    write:
    store i32 8064, ptr %place
    call void @llvm.x86.sse.ldmxcsr(ptr %place)
    br label %done
    done:""",
    """%place = alloca i32
    call void @llvm.x86.sse.stmxcsr(ptr %place)
    %now = load i32, ptr %place
    %csr = trunc i64 %state to i32
    %is_same = icmp eq i32 %now, %csr
    br i1 %is_same, label %done, label %write
    write:
    store i32 %csr, ptr %place
    call void @llvm.x86.sse.ldmxcsr(ptr %place)
    br label %done
    done:""",
)
#: FPSR has the flags, and FPCR the modes, with 0 as the default. Each has 32 bits. Writing FPCR is slow.
_ARM = (
    """%flags = call i64 @llvm.aarch64.get.fpsr()
    %modes = call i64 @llvm.aarch64.get.fpcr()
    %high = shl i64 %modes, 32
    %state = or i64 %high, %flags
    %is_default = icmp eq i64 %modes, 0
    br i1 %is_default, label %done, label %write
    write:
    call void @llvm.aarch64.set.fpcr(i64 0)
    br label %done
    done:""",
    """%flags = and i64 %state, 4294967295
    call void @llvm.aarch64.set.fpsr(i64 %flags)
    %modes = lshr i64 %state, 32
    %is_default = icmp eq i64 %modes, 0
    br i1 %is_default, label %done, label %write
    write:
    call void @llvm.aarch64.set.fpcr(i64 %modes)
    br label %done
    done:""",
)
#: Any other processor has its flags kept by the C library, and its modes left alone.
_OTHER = (
    """%place = alloca i64
    store i64 0, ptr %place
    call i32 @fegetexceptflag(ptr %place, i32 -1)
    %state = load i64, ptr %place""",
    """%place = alloca i64
    store i64 %state, ptr %place
    call i32 @fesetexceptflag(ptr %place, i32 -1)""",
)
#: It costs no instruction, and keeps LLVM from moving the work's loads and stores out of the block.
_BARRIER = 'fence syncscope("singlethread") seq_cst'
_BODIES = {"x86_64": _X86, "aarch64": _ARM, "arm64": _ARM}


def definitions(text: str, triple: str) -> str:
    """What a module's text needs for LLVM's target of this name."""
    if _ENTER not in text:
        return ""
    enter, leave = _BODIES.get(triple.split("-")[0], _OTHER)
    return f"""
declare i32 @fegetexceptflag(ptr, i32)
declare i32 @fesetexceptflag(ptr, i32)
define i64 {_ENTER}() nounwind noredzone {{\n{enter}\n{_BARRIER}\nret i64 %state\n}}
define void {_LEAVE}(i64 %state) nounwind noredzone {{\n{_BARRIER}\n{leave}\nret void\n}}
"""


@contextmanager
def flags_kept(is_wanted: Mask) -> Iterator[None]:
    """Run the block in the default modes, and then restore the caller's flags and modes."""
    state = Cell(0)
    with only_if(is_wanted):
        state.value = call(Memory(_ENTER))
    yield
    with only_if(is_wanted):
        call(Memory(_LEAVE), state.value, result="void")
