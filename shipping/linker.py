"""Joins LLVM's ELF objects into one image that runs at any page, on any system. No linker need be installed.

An image starts with a cell for the address of each import, then a stub for each that jumps there, then the sections.
Numbers and formulas are those of the System V ABI's supplements for x86-64 and for AArch64.
"""

import struct
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_X86_64 = 62  # EM_X86_64
_AARCH64 = 183  # EM_AARCH64
_SYMBOL_TABLE = 2  # SHT_SYMTAB
_RELOCATIONS = 4  # SHT_RELA
_IS_WRITTEN = 1  # SHF_WRITE
_IS_LOADED = 2  # SHF_ALLOC
_UNDEFINED = 0  # SHN_UNDEF
_GLOBAL = 1  # STB_GLOBAL

#: The bytes of a cell, which holds one address.
_CELL = 8
#: The bytes of a stub. They equal a cell's, so every stub lies at the same distance from its cell.
_STUB = 8
#: AArch64 forms an address from a page of 2^12 bytes, and an offset in it.
_PAGE_BITS = 12

# Kinds of relocation, with their names after R_X86_64_ or R_AARCH64_.
_PC32 = 2
_PLT32 = 4
_GOTPCREL = (9, 41, 42)  # GOTPCREL, GOTPCRELX, REX_GOTPCRELX
_PREL32 = 261
_ADR_PAGE = 275  # ADR_PREL_PG_HI21
_BRANCH26 = (282, 283)  # JUMP26, CALL26
_GOT_PAGE = 311  # ADR_GOT_PAGE
_GOT_LOW12 = 312  # LD64_GOT_LO12_NC
#: The relocations that take the low 12 bits of an address, with the logarithm of the unit that they count in:
#: ADD_ABS_LO12_NC, and LDSTn_ABS_LO12_NC for n = 8, 16, 32, 64 and 128.
_LOW12 = {277: 0, 278: 0, 284: 1, 285: 2, 286: 3, 299: 4, _GOT_LOW12: 3}
#: Those that read an import's address from its cell.
_TO_CELL = (*_GOTPCREL, _GOT_PAGE, _GOT_LOW12)
#: Those that call an import, through its stub.
_TO_STUB = (_PLT32, *_BRANCH26)


class LinkError(Exception):
    """The objects need something that an image cannot have."""


class _Section(NamedTuple):
    """The fields of `Elf64_Shdr` that matter here."""

    kind: int
    flags: int
    offset: int
    size: int
    link: int
    info: int
    alignment: int


class _Symbol(NamedTuple):
    name: str
    is_global: bool
    section: int
    value: int


class _Object:
    """One relocatable ELF file."""

    def __init__(self, elf: bytes) -> None:
        self.elf = elf
        # e_machine, e_shoff, e_shentsize, e_shnum
        self.machine, start, size, count = struct.unpack_from("<18xH20xQ10xHH", elf)
        self.sections = [_Section(*struct.unpack_from("<4xIQ8xQQIIQ", elf, start + k * size)) for k in range(count)]
        table = next(section for section in self.sections if section.kind == _SYMBOL_TABLE)
        names = self.content(self.sections[table.link])
        self.symbols = [
            _Symbol(names[name : names.index(0, name)].decode(), info >> 4 == _GLOBAL, section, value)
            for name, info, section, value in struct.iter_unpack("<IBxHQ8x", self.content(table))
        ]
        #: Where each section lies in the image.
        self.places: dict[int, int] = {}

    def content(self, section: _Section) -> bytes:
        return self.elf[section.offset : section.offset + section.size]

    def append_to(self, image: bytearray) -> None:
        for k, section in enumerate(self.sections):
            if section.flags & _IS_LOADED:
                if section.flags & _IS_WRITTEN:
                    raise LinkError("a kernel has data that would have to be written")
                image += bytes(-len(image) % max(section.alignment, 1))
                self.places[k] = len(image)
                image += self.content(section)

    def place_of(self, symbol: _Symbol) -> int:
        return self.places[symbol.section] + symbol.value

    def relocations(self) -> Iterator[tuple[int, int, _Symbol, int]]:
        """The place, the kind, the symbol and the addend of each."""
        for section in self.sections:
            if section.kind == _RELOCATIONS and section.info in self.places:
                for offset, kind, symbol, addend in struct.iter_unpack("<QIIq", self.content(section)):
                    yield self.places[section.info] + offset, kind, self.symbols[symbol], addend


def _stub(machine: int, distance: int) -> bytes:
    """A jump through the cell at this distance from the stub."""
    if machine == _X86_64:
        return struct.pack("<2Bi2x", 0xFF, 0x25, distance - 6)  # jmp *cell(%rip)
    return struct.pack("<2I", 0x58000010 | (distance >> 2 & 0x7FFFF) << 5, 0xD61F0200)  # ldr x16, cell; br x16


def _relocated(word: int, kind: int, place: int, target: int) -> int:
    """The 32 bits at a place, made to refer to a target."""
    if kind in (_PC32, _PLT32, *_GOTPCREL, _PREL32):
        return (target - place) & 0xFFFFFFFF
    if kind in _BRANCH26:
        return word | (target - place) >> 2 & 0x3FFFFFF
    if kind in (_ADR_PAGE, _GOT_PAGE):
        pages = (target >> _PAGE_BITS) - (place >> _PAGE_BITS)
        return word | (pages & 3) << 29 | (pages >> 2 & 0x7FFFF) << 5
    if kind in _LOW12 and not target % (1 << _LOW12[kind]):
        return word | (target & 0xFFF) >> _LOW12[kind] << 10
    raise LinkError(f"a kernel has a relocation of kind {kind}, which the linker does not know")


def link(elves: Sequence[bytes], entry: str) -> tuple[bytes, int, tuple[str, ...]]:
    """The image, the place of its entry, and the names of its imports."""
    objects = [_Object(elf) for elf in elves]
    machine = objects[0].machine
    if machine not in (_X86_64, _AARCH64):
        raise LinkError(f"the linker does not know ELF's machine {machine}")
    named = [(owner, symbol) for owner in objects for symbol in owner.symbols if symbol.is_global]
    exports = {symbol.name: (owner, symbol) for owner, symbol in named if symbol.section != _UNDEFINED}
    imports = sorted({symbol.name for _, symbol in named} - set(exports))
    stubs = _CELL * len(imports)
    image = bytearray(stubs) + _stub(machine, -stubs) * len(imports)
    for owner in objects:
        owner.append_to(image)

    def place_of(owner: _Object, symbol: _Symbol, kind: int) -> int:
        if symbol.name in imports and kind in _TO_CELL:
            return _CELL * imports.index(symbol.name)
        if symbol.name in imports and kind in _TO_STUB:
            return stubs + _STUB * imports.index(symbol.name)
        if symbol.name in imports or kind in _TO_CELL:
            raise LinkError(f"a relocation of kind {kind} cannot refer to {symbol.name}")
        owner, symbol = exports[symbol.name] if symbol.is_global else (owner, symbol)
        return owner.place_of(symbol)

    for owner in objects:
        for place, kind, symbol, addend in owner.relocations():
            (word,) = struct.unpack_from("<I", image, place)
            struct.pack_into("<I", image, place, _relocated(word, kind, place, place_of(owner, symbol, kind) + addend))
    return bytes(image), place_of(*exports[entry], _PC32), tuple(imports)
