"""
An animation over a parameter
=============================

The imaginary part of F(a, 1.5; 2; z) as a varies, saved as animation.gif. The cut closes whenever a is 0 or a negative
integer, where F is a polynomial. ``zlim`` gives all frames one scale.

If matplotlib can open a window, a slider then sets a.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import FuncAnimation
from matplotlib.widgets import Slider

from hypufunc import plot

VALUES = np.linspace(-1.25, 0.5, 8)

figure = plt.figure(figsize=(5.6, 4.4))
ax = figure.add_axes((0.02, 0.14, 0.76, 0.78), projection="3d", elev=28, azim=-40)


def draw(a: float) -> list:
    ax.clear()
    plot.surface(a, 1.5, 2, part="imag", window=(-1, 3, -2, 2), zlim=(-2, 2), resolution=40, ax=ax)
    figure.canvas.draw_idle()
    return []


animation = FuncAnimation(figure, draw, VALUES, init_func=list, interval=400)
animation.save("animation.gif", writer="pillow")

if figure.canvas.required_interactive_framework:
    figure.canvas.draw()  # the first drawing starts the animation,
    animation.pause()  # which the slider now replaces
    slider = Slider(figure.add_axes((0.15, 0.01, 0.6, 0.04)), "$a$", -2, 1, valinit=VALUES[-1], valstep=1 / 32)
    slider.on_changed(draw)
    plt.show()
