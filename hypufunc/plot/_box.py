"""The box round a surface: its ticks and labels, spaced so that they do not collide at any size.

Matplotlib centres the labels of a 3D axis at fixed distances from it, however wide they are. So the distances are set
here, in points, from the font and the longest label.
"""

from typing import Any

from matplotlib import rcParams
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import MaxNLocator, ScalarFormatter, StrMethodFormatter

from . import _canvas
from ._relief import PLAIN_POWERS, Relief

#: The font is no larger than this share of the box's side, or text would crowd out the surface.
_FONT_PER_SIDE = 1 / 22
#: It is not reduced below the least size that journals commonly accept.
_LEAST_FONT = 7
#: The width of a digit, in units of the font's size.
_DIGIT = 0.64
#: The length of an axis on the page, as a share of the box's side.
_AXIS_LENGTH = 0.45
#: Matplotlib adds this to the pad of the ticks' labels (mplot3d/axis3d.py).
_TICK_OFFSET = 8
#: And this to the pad of an axis's title.
_TITLE_OFFSET = 21
#: How far one point of pad moves a label on the page, in the usual views.
_PAD_ON_PAGE = {"x": 1.05, "y": 1.05, "z": 1.15}


def _font(setting: Any, largest: float) -> float:
    return min(FontProperties(size=rcParams[setting]).get_size_in_points(), largest)


def _set_ticks(axis: Any, limits: tuple[float, float], length: float, font: float) -> float:
    """As many round ticks as fit along `length`. Returns the width of the longest label."""
    low, high = limits
    is_height = axis.axis_name == "z"
    # ScalarFormatter would write a common power of ten on top of the other labels.
    is_plain = 10.0 ** (PLAIN_POWERS.start - 1) <= max(-low, high) < 10.0 ** (PLAIN_POWERS.stop + 1)
    axis.set_major_formatter(ScalarFormatter(useOffset=False) if is_plain else StrMethodFormatter("{x:.10g}"))
    for intervals in range(6 if is_height else 5, 1, -1):
        # The last tick of x and the first of y would meet in the front corner.
        prune: Any = "lower" if axis.axis_name == "y" else None
        axis.set_major_locator(MaxNLocator(intervals, steps=[1, 2, 5, 10], prune=prune))
        ticks = axis.get_majorticklocs()
        # Not by get_ticklabels, whose unprojected labels upset the layout before matplotlib 3.11.
        texts = axis.get_major_formatter().format_ticks(ticks[(low <= ticks) & (ticks <= high)])
        width = _DIGIT * font * max(map(len, texts), default=1)
        spacing = length * (ticks[1] - ticks[0]) / (high - low)
        if spacing > (1.5 * font if is_height else width + font / 2):
            break
    return width


def label(ax: Any, relief: Relief) -> None:
    """Set the limits, the ticks and the labels."""
    side = _canvas.side(ax)
    largest = max(_LEAST_FONT, _FONT_PER_SIDE * side)
    font, tick_font = _font("axes.labelsize", largest), _font("xtick.labelsize", largest)
    ax.set_title(relief.title, fontsize=_font("axes.titlesize", 1.2 * largest))
    for letter, title, limits in zip("xyz", relief.labels, relief.limits, strict=True):
        ax.set(**{f"{letter}lim": limits})
        axis = getattr(ax, f"{letter}axis")
        axis.set_pane_color((1, 1, 1, 0))
        axis.set_label_text(title, fontsize=font)
        axis.set_rotate_label(True)  # a short title would stay level, and be wider than allowed for
        width = _set_ticks(axis, limits, _AXIS_LENGTH * side, tick_font)
        # How thick the row of labels is, across the axis. Those of x and y run obliquely.
        thickness = width if letter == "z" else 0.6 * width + 0.8 * tick_font
        to_ticks = 0.5 * font + thickness / 2
        to_title = 1.5 * font + thickness
        axis.set_tick_params(labelsize=tick_font, pad=to_ticks / _PAD_ON_PAGE[letter] - _TICK_OFFSET)
        axis.labelpad = to_title / _PAD_ON_PAGE[letter] - _TITLE_OFFSET
    _canvas.reserve(ax, font / 2)
