"""Titles and labels, in matplotlib's mathtext, and their translation for plotly."""

import html
import re
from html.entities import name2codepoint
from typing import Any

from matplotlib import rcParams
from matplotlib.mathtext import MathTextParser

PLANE = ("Re $z$", "Im $z$")
PHASE = "phase"
#: By multiples of π.
PHASE_TICKS = {-1: "−π", 0: "0", 1: "π"}
_DOLLAR = re.compile(r"(?<!\\)\$")
_SCRIPTS = {"_": str.maketrans("-0123456789", "₋₀₁₂₃₄₅₆₇₈₉"), "^": str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")}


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


def of_user(label: Any) -> str:
    """A user's label, safe to join to others: dollar signs that do not enclose valid mathtext are escaped."""
    if not isinstance(label, str):
        raise TypeError(f"label must be a string, not {label!r}")
    try:
        if not rcParams["text.usetex"]:
            MathTextParser("path").parse(label.replace("\n", " ") or " ")
    except ValueError:
        return _DOLLAR.sub(r"\\$", label)
    return label


def _as_unicode(formula: str) -> str:
    """Greek letters and numeric scripts become their characters. Other commands keep their names."""

    def command(match: re.Match[str]) -> str:
        character = chr(name2codepoint.get(match[1], 0))
        return character if "Α" <= character <= "ω" else match[1]

    def script(match: re.Match[str]) -> str:
        return match[2].strip("{}").translate(_SCRIPTS[match[1]])

    text = re.sub(r"\\([A-Za-z]+)", command, re.sub(r"\\(math[a-z]+|operatorname|left|right)\b|\\[,;!]", "", formula))
    text = re.sub(r"([_^])(\{-?\d+\}|\d)", script, text)
    return re.sub(r"([_^])\{([^{}]{2,})\}", r"\1(\2)", text).replace("{", "").replace("}", "")


def _as_text(label: str) -> str:
    """Without mathtext: formulas in plotly need MathJax from the network."""
    pieces = _DOLLAR.split(label)
    pieces[1::2] = map(_as_unicode, pieces[1::2])
    return "".join(pieces).replace(r"\$", "$")


def as_scene_text(label: str) -> str:
    """For the axes of a 3D scene, where plotly obeys tags but decodes no entities. An invisible space breaks a tag."""
    return _as_text(label).replace("<", "<\N{ZERO WIDTH SPACE}")


def as_html(label: str) -> str:
    """With nothing that plotly would take for a tag, a formula or a field of a template."""
    return html.escape(_as_text(label), quote=False).replace("$", "&#36;").replace("%", "&#37;")
