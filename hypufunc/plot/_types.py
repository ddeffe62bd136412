"""The types of the public signatures."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d import Axes3D
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Function = Callable[[NDArray[np.complex128]], ArrayLike]
NumberOrRange = complex | Sequence[float]
Part = Literal["modulus", "real", "imag"]
Scale = Literal["linear", "log", "symlog"]
#: (left, right, bottom, top)
Window = Sequence[float]

if TYPE_CHECKING:
    # Matplotlib declares `Axes.figure` as a Figure or a SubFigure, so checkers reject `.figure.savefig`.
    # These declare the usual case.

    class PlaneAxes(Axes):
        @property  # type: ignore[misc, unused-ignore]
        def figure(self) -> Figure: ...  # type: ignore[override, unused-ignore]

    class SurfaceAxes(Axes3D, PlaneAxes):  # type: ignore[misc, unused-ignore]
        @property  # type: ignore[misc, unused-ignore]
        def figure(self) -> Figure: ...  # type: ignore[override, unused-ignore]

else:
    PlaneAxes, SurfaceAxes = Axes, Axes3D
