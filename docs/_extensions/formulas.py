"""Typesets each formula as inline SVG during the build, so that a reader needs no network, script or font."""

import re
from xml.etree import ElementTree

import ziamath
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

#: The font size in the SVG's own units. Lengths are divided by it, so that a formula scales with its text.
_EM = 24
#: ziamath spaces these signs as binary operators, unless they are put in braces.
_UNARY_SIGN = re.compile(r"([(=,] *)(-|\\pm)")
# Paths in place of shared symbols, whose names would recur from one formula to the next.
ziamath.config.svg2 = False
ziamath.config.precision = 2
ziamath.config.math.color = "currentColor"


def _svg(latex: str, inline: bool) -> str:
    svg = ziamath.Latex(_UNARY_SIGN.sub(r"\1{\2}", latex.strip()), size=_EM, inline=inline).svgxml()
    _, top, width, height = (float(length) / _EM for length in svg.attrib["viewBox"].split())
    # The baseline is at y = 0, so the formula reaches top + height below it.
    style = f"width: {width:.3f}em; height: {height:.3f}em; vertical-align: {-(top + height):.3f}em"
    svg.attrib |= {"class": "formula", "style": style, "role": "img", "aria-label": latex}
    return ElementTree.tostring(svg, encoding="unicode")


def _visit_inline(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(_svg(node.astext(), inline=True))
    raise nodes.SkipNode


def _visit_block(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="display">{_svg(node.astext(), inline=False)}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("svg", (_visit_inline, None), (_visit_block, None))
