"""Titles and labels, in matplotlib's mathtext. They hold checked numbers and names, never a user's text."""

import html
import re

PLANE = ("Re $z$", "Im $z$")
PHASE = "phase of $F$"
#: By multiples of π.
PHASE_TICKS = {-1: "−π", -0.5: "−π/2", 0: "0", 0.5: "π/2", 1: "π"}
_SCRIPTS = {"_": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"), "^": str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")}


def _real(x: float) -> str:
    """As it was typed, or else to four digits unless it would then pass for an integer."""
    typed, rounded = f"{x:.10g}", f"{x:.4g}"
    return typed if float(typed) == x else str(x) if float(rounded).is_integer() else rounded


def written(x: complex) -> str:
    text = _real(x.real + 0.0) if x.imag == 0 else f"{_real(x.real + 0.0)}+{_real(x.imag)}i"
    return text.replace("+-", "-").replace("-", "−")


def title(*arguments: complex | str) -> str:
    """Each of a, b, c and z is a number, or the letter of a variable."""
    a, b, c, z = (f"${x}$" if isinstance(x, str) else written(x) for x in arguments)
    return f"$_{{2}}F_{{1}}$({a}, {b}; {c}; {z})"


def as_html(label: str) -> str:
    """Without markup: mathematics in plotly needs MathJax from the network."""
    text = re.sub(r"([_^])\{(.*?)\}", lambda script: script[2].translate(_SCRIPTS[script[1]]), label)
    return html.escape(text.replace("$", ""), quote=False)
