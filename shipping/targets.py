"""From the LLVM text of one function to an image for a class of processor.

`modules_of` adapts the text to the class, `object_of` compiles it, and `image_of` links the objects. Every system gets
ELF code as for Linux. Windows differs in its calling convention, which is written into the text.
"""

import re
from functools import cache

import llvmlite.binding as llvm

from hypufunc._native.optimizer import all_passes, optimized
from hypufunc._native.processors import ProcessorClass
from hypufunc._native.python_api import symbols
from hypufunc._native.shipped import Image

from .linker import LinkError, link

#: One name for all, so that functions with the same body have the same text.
ENTRY = "entry"
_ADAPTER = "adapter"
#: No image may call the C library, whose name and calling convention differ between systems. A frame of many pages
#: touches each in order: Windows grows a stack only so, and elsewhere the frame could leap a thread's guard page.
_ATTRIBUTES = '"no-builtins" "probe-stack"="inline-asm"'
#: Windows has no red zone.
_X86_ATTRIBUTES = "noredzone"
#: Long kernels for complex parameters, or for an expansion's details, are mostly straight arithmetic. A few passes
#: compile them in half the time, and leave them within 2 % of the speed. Other kernels would lose up to 17 %.
_STRAIGHT = re.compile(r"^detailed_|_complex(_gradient)?$")
#: The number of lines above which such a kernel counts as long.
_LONG_TEXT = 5000
#: The mark of such a text. As part of the text, it also enters the key under which the object is cached.
_FEW_PASSES_SUFFICE = "; few passes\n"
#: The functions that C may call. The tracer gives each of them, and no other, the result i64.
_C_FUNCTION = re.compile(r"^define i64 (@[\w.]+)\((.*)\)", re.MULTILINE)
_EXTERNAL = re.compile(r"^(@[\w.]+) = external ", re.MULTILINE)
_CALL = re.compile(r"\bcall (\w+ ([%@][\w.]+)\()")


def _in_windows_convention(text: str) -> str:
    """Give Windows' convention to every C function of the text, and to every call of one or through a pointer."""
    names = {name for name, _ in _C_FUNCTION.findall(text)} | set(_EXTERNAL.findall(text))
    text = _C_FUNCTION.sub(r"define win64cc i64 \1(\2)", text)
    return _CALL.sub(lambda call: f"call win64cc {call[1]}" if call[2] in names or call[2][0] == "%" else call[0], text)


def _windows_adapter(text: str) -> str:
    """A function in Windows' convention that calls the entry in Linux's."""
    arguments = dict(_C_FUNCTION.findall(text))[f"@{ENTRY}"]
    return f"""declare i64 @{ENTRY}({arguments})
define win64cc i64 @{_ADAPTER}({arguments}) nounwind {{
%result = call i64 @{ENTRY}({arguments})
ret i64 %result
}}"""


def modules_of(name: str, text: str, processor: ProcessorClass) -> dict[str, str]:
    """The texts to compile for a function, by their entries. The last is the image's.

    On Windows a kernel that calls nothing outside itself is that of Linux, behind an adapter. So it is compiled once.
    """
    attributes = f"{_ATTRIBUTES} {_X86_ATTRIBUTES}" if processor.triple.startswith("x86") else _ATTRIBUTES
    text = text.replace("attributes #0 = {", f'attributes #0 = {{ {attributes} "tune-cpu"="{processor.tuning}"')
    if _STRAIGHT.search(name) and text.count("\n") > _LONG_TEXT:
        text = _FEW_PASSES_SUFFICE + text
    if "win32" not in processor.systems:
        return {ENTRY: text}
    if _EXTERNAL.search(text) or re.search(r"call \w+ %", text):
        return {ENTRY: _in_windows_convention(text)}
    return {ENTRY: text, _ADAPTER: _windows_adapter(text)}


@cache
def _target_machine(processor: ProcessorClass) -> llvm.TargetMachine:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    target = llvm.Target.from_triple(processor.triple)
    return target.create_target_machine(processor.cpu, processor.features, opt=2, reloc="pic", codemodel="small")


def _few_passes(_builder: llvm.PassBuilder) -> llvm.ModulePassManager:
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.add_sroa_pass()
    passes.add_aggressive_dce_pass()
    passes.add_ipsccp_pass()
    passes.add_dead_arg_elimination_pass()
    passes.add_instruction_combine_pass()
    passes.add_simplify_cfg_pass()
    passes.add_loop_rotate_pass()
    passes.add_aggressive_dce_pass()
    return passes


def object_of(text: str, entry: str, processor: ProcessorClass) -> bytes:
    machine, passes = _target_machine(processor), _few_passes if text.startswith(_FEW_PASSES_SUFFICE) else all_passes
    with optimized(text, entry, machine, passes) as module:
        return machine.emit_object(module)


def image_of(objects: dict[str, bytes]) -> Image:
    """`objects` are the compiled `modules_of` a function."""
    image = Image(*link(list(objects.values()), list(objects)[-1]))
    if unknown := [name for name in image.imports if name not in symbols]:
        raise LinkError(f"a kernel calls {', '.join(unknown)}, which the package does not bind")
    return image
