"""LLVM instructions that call Python, fetch a slot and open a workspace."""

from collections.abc import Sequence

from llvmlite import ir

from . import workspace

WORD, INT = ir.IntType(64), ir.IntType(32)
POINTER = ir.IntType(8).as_pointer()


def _global(builder: ir.IRBuilder, symbol: str) -> ir.Value:
    found = builder.module.globals.get(symbol)
    return ir.GlobalVariable(builder.module, WORD, symbol) if found is None else found


def declared(builder: ir.IRBuilder, name: str, result: ir.Type, kinds: Sequence[ir.Type]) -> ir.Value:
    signature = ir.FunctionType(result, kinds)
    found = builder.module.globals.get(name)
    function = ir.Function(builder.module, signature, name) if found is None else found
    return builder.bitcast(function, signature.as_pointer())


def call_c(builder: ir.IRBuilder, name: str, result: ir.Type, *arguments: ir.Value) -> ir.Value:
    return builder.call(declared(builder, name, result, [x.type for x in arguments]), arguments)


def call_address(builder: ir.IRBuilder, address: ir.Value, result: ir.Type, *arguments: ir.Value) -> ir.Value:
    signature = ir.FunctionType(result, [x.type for x in arguments])
    return builder.call(builder.inttoptr(address, signature.as_pointer()), arguments)


def call_python(builder: ir.IRBuilder, symbol: str, argument: ir.Value) -> ir.Value:
    """Call a service, with or without the GIL. False if it raised; the exception is left set."""
    state = call_c(builder, "PyGILState_Ensure", INT)
    arguments = call_c(builder, "PyTuple_New", POINTER, WORD(1))
    call_c(
        builder, "PyTuple_SetItem", INT, arguments, WORD(0), call_c(builder, "PyLong_FromLongLong", POINTER, argument)
    )
    service = builder.bitcast(_global(builder, symbol), POINTER)
    result = call_c(builder, "PyObject_CallObject", POINTER, service, arguments)
    for reference in (arguments, result):
        call_c(builder, "Py_DecRef", ir.VoidType(), reference)
    call_c(builder, "PyGILState_Release", ir.VoidType(), state)
    return builder.icmp_unsigned("!=", result, POINTER(None))


def fetch(builder: ir.IRBuilder, slot: ir.Value) -> ir.Value:
    """The address in a slot, which is filled first if empty; 0 if that raised."""
    place = builder.gep(_global(builder, workspace.SLOTS_SYMBOL), [slot])
    with builder.if_then(builder.icmp_unsigned("==", builder.load_atomic(place, "acquire", 8), WORD(0)), likely=False):
        call_python(builder, workspace.FILL_SLOT, slot)
    return builder.load_atomic(place, "acquire", 8)


def open_workspace(builder: ir.IRBuilder, size: int, function: int, parameter_type: str, z_type: str) -> ir.Value:
    """A new workspace of so many items; null, with MemoryError set, if there is no room."""
    memory = call_c(builder, "malloc", POINTER, WORD(8 * size))
    with builder.if_else(builder.icmp_unsigned("==", memory, POINTER(None))) as (failed, succeeded):
        with failed:
            state = call_c(builder, "PyGILState_Ensure", INT)
            call_c(builder, "PyErr_NoMemory", POINTER)
            call_c(builder, "PyGILState_Release", ir.VoidType(), state)
        with succeeded:
            header = {
                0: builder.ptrtoint(declared(builder, "free", ir.VoidType(), [POINTER]), WORD),
                workspace.FUNCTION: WORD(int(function)),
                workspace.PARAMETER_TYPE: WORD(workspace.TYPE_CODES[parameter_type]),
                workspace.Z_TYPE: WORD(workspace.TYPE_CODES[z_type]),
            }
            words = builder.bitcast(memory, WORD.as_pointer())
            for k in range(workspace.HEADER):
                builder.store(header.get(k, WORD(0)), builder.gep(words, [WORD(k)]))
    return memory
