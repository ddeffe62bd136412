"""Square roots for short loops.

With AVX-512 they are made by multiplying: Intel's divider is slower for eight lanes, and divisions must wait for it.
Elsewhere the divider keeps up, and leaves the multipliers free.
"""

from .._lanes.listing import listing
from .._lanes.values import Lanes, Number, on_bits
from .complex import Complex

#: The float with the bits _GUESS − bits(x)/2 is 1/√x to within 3.5 % (Lomont, "Fast inverse square root", 2003).
_GUESS = 0x5FE6EB50C7B537A9
#: A bound on the relative error of `rough_modulus`. A step turns an error e into 1.5 e², so two turn 3.5 % into 5e-6.
ROUGHNESS = 1e-5


def _goldschmidt(x: Lanes, steps: int) -> tuple[Lanes, Lanes]:
    """r ≈ √x and h ≈ 1/(2√x), by Goldschmidt's iteration: each step multiplies both by 1 + (½ − r h)."""
    guess = on_bits(x, ("lshr", 1), ("xor", -1), ("add", _GUESS + 1))
    root, half = x * guess, 0.5 * guess
    for _ in range(steps):
        miss = 0.5 - root * half
        root, half = root + root * miss, half + half * miss
    return root, half


def quick_root(x: Lanes) -> Lanes:
    """√x for a normal x.

    The last step is Heron's, r + (x − r²) h. With fused operations the result is then off by its own rounding alone.
    """
    if not listing().has_mask_registers:
        return x**0.5
    root, half = _goldschmidt(x, 3)
    return root + (x - root * root) * half


def rough_modulus(z: Number) -> Lanes:
    """|z| to within `ROUGHNESS`, for sorting points. It may be nan where abs(z) would overflow."""
    is_multiplied = isinstance(z, Complex) and listing().has_mask_registers
    return _goldschmidt(Lanes.of(z.norm()), 2)[0] if is_multiplied else abs(z)
