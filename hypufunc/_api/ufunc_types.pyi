"""The ufuncs as a type checker sees them. This stub has no module, so import it only under `TYPE_CHECKING`.

NumPy's own stubs let a ufunc take any number of arguments and return `Any`. Each class here has the same six overloads,
of which the first that fits decides:

1. real numbers give a float64;
2. real or complex numbers give a complex128;
3. real arrays give an array of float64;
4. real or complex arrays give an array of complex128;
5. an array of xarray, pandas or dask gives one of its kind;
6. all else, such as single precision or a call with keywords, gives a real or a complex array.
"""

# The overloads overlap on purpose, as float and complex do, and are narrower than those of `numpy.ufunc`.
# mypy: disable-error-code="overload-overlap, override"

from collections.abc import Sequence
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from typing_extensions import Unpack

from .result import Result

Real: TypeAlias = float | np.float64 | np.integer[Any]
Complex: TypeAlias = complex | np.complex128 | Real
RealArray: TypeAlias = NDArray[np.float64]
ComplexArray: TypeAlias = NDArray[np.complex128]
Array: TypeAlias = NDArray[np.floating] | NDArray[np.complexfloating]
Reals: TypeAlias = Real | NDArray[np.float64 | np.integer[Any]] | Sequence[Real] | Sequence[Sequence[Real]]
Complexes: TypeAlias = Complex | Reals | ComplexArray | Sequence[Complex] | Sequence[Sequence[Complex]]
Whole: TypeAlias = int | np.integer[Any]
Wholes: TypeAlias = Whole | NDArray[np.integer[Any]] | Sequence[Whole] | Sequence[Sequence[Whole]]
Out: TypeAlias = NDArray[Any] | tuple[NDArray[Any] | None, ...] | None

class _Labelled(Protocol):
    def to_numpy(self) -> Any: ...

class _Lazy(Protocol):
    def __dask_graph__(self) -> Any: ...

Kept = TypeVar("Kept", bound=_Labelled | _Lazy)
#: An operand beside which the kind `Kept` is kept.
Keeps: TypeAlias = Kept | Complexes
_Item = TypeVar("_Item")
Four: TypeAlias = tuple[_Item, _Item, _Item, _Item]

class Keywords(TypedDict, total=False):
    where: ArrayLike
    casting: Literal["no", "equiv", "safe", "same_kind", "unsafe"]
    order: Literal["K", "A", "C", "F"] | None
    dtype: DTypeLike | None
    subok: bool
    signature: str | tuple[DTypeLike | None, ...]

class Ufunc3(np.ufunc):  # type: ignore[misc]
    """Three inputs."""

    @overload
    def __call__(self, a: Real, b: Real, x: Real, /) -> np.float64: ...
    @overload
    def __call__(self, a: Complex, b: Complex, x: Complex, /) -> np.complex128: ...
    @overload
    def __call__(self, a: Reals, b: Reals, x: Reals, /) -> RealArray: ...
    @overload
    def __call__(self, a: Complexes, b: Complexes, x: Complexes, /) -> ComplexArray: ...
    @overload
    def __call__(self, a: Keeps[Kept], b: Keeps[Kept], x: Keeps[Kept], /) -> Kept: ...
    @overload
    def __call__(
        self, a: ArrayLike, b: ArrayLike, x: ArrayLike, /, out: Out = None, **keywords: Unpack[Keywords]
    ) -> Array: ...

class Ufunc4(np.ufunc):  # type: ignore[misc]
    """Four inputs."""

    @overload
    def __call__(self, a: Real, b: Real, c: Real, z: Real, /) -> np.float64: ...
    @overload
    def __call__(self, a: Complex, b: Complex, c: Complex, z: Complex, /) -> np.complex128: ...
    @overload
    def __call__(self, a: Reals, b: Reals, c: Reals, z: Reals, /) -> RealArray: ...
    @overload
    def __call__(self, a: Complexes, b: Complexes, c: Complexes, z: Complexes, /) -> ComplexArray: ...
    @overload
    def __call__(self, a: Keeps[Kept], b: Keeps[Kept], c: Keeps[Kept], z: Keeps[Kept], /) -> Kept: ...
    @overload
    def __call__(
        self, a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike, /, out: Out = None, **keywords: Unpack[Keywords]
    ) -> Array: ...

class Ufunc5(np.ufunc):  # type: ignore[misc]
    """Four inputs and an integer."""

    @overload
    def __call__(self, a: Real, b: Real, c: Real, z: Real, n: Whole, /) -> np.float64: ...
    @overload
    def __call__(self, a: Complex, b: Complex, c: Complex, z: Complex, n: Whole, /) -> np.complex128: ...
    @overload
    def __call__(self, a: Reals, b: Reals, c: Reals, z: Reals, n: Wholes, /) -> RealArray: ...
    @overload
    def __call__(self, a: Complexes, b: Complexes, c: Complexes, z: Complexes, n: Wholes, /) -> ComplexArray: ...
    @overload
    def __call__(self, a: Keeps[Kept], b: Keeps[Kept], c: Keeps[Kept], z: Keeps[Kept], n: Wholes, /) -> Kept: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        n: ArrayLike,
        /,
        out: Out = None,
        **keywords: Unpack[Keywords],
    ) -> Array: ...

class Ufunc6(np.ufunc):  # type: ignore[misc]
    """Six inputs."""

    @overload
    def __call__(self, a: Real, b: Real, c: Real, z: Real, p: Real, q: Real, /) -> np.float64: ...
    @overload
    def __call__(self, a: Complex, b: Complex, c: Complex, z: Complex, p: Complex, q: Complex, /) -> np.complex128: ...
    @overload
    def __call__(self, a: Reals, b: Reals, c: Reals, z: Reals, p: Reals, q: Reals, /) -> RealArray: ...
    @overload
    def __call__(
        self, a: Complexes, b: Complexes, c: Complexes, z: Complexes, p: Complexes, q: Complexes, /
    ) -> ComplexArray: ...
    @overload
    def __call__(
        self, a: Keeps[Kept], b: Keeps[Kept], c: Keeps[Kept], z: Keeps[Kept], p: Keeps[Kept], q: Keeps[Kept], /
    ) -> Kept: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        p: ArrayLike,
        q: ArrayLike,
        /,
        out: Out = None,
        **keywords: Unpack[Keywords],
    ) -> Array: ...

class Gradient(np.ufunc):  # type: ignore[misc]
    """Four inputs and four outputs."""

    @overload
    def __call__(self, a: Real, b: Real, c: Real, z: Real, /) -> Four[np.float64]: ...
    @overload
    def __call__(self, a: Complex, b: Complex, c: Complex, z: Complex, /) -> Four[np.complex128]: ...
    @overload
    def __call__(self, a: Reals, b: Reals, c: Reals, z: Reals, /) -> Four[RealArray]: ...
    @overload
    def __call__(self, a: Complexes, b: Complexes, c: Complexes, z: Complexes, /) -> Four[ComplexArray]: ...
    @overload
    def __call__(self, a: Keeps[Kept], b: Keeps[Kept], c: Keeps[Kept], z: Keeps[Kept], /) -> Four[Kept]: ...
    @overload
    def __call__(
        self, a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike, /, out: Out = None, **keywords: Unpack[Keywords]
    ) -> Four[Array]: ...

class Stop(TypedDict, total=False):
    """When the sum of an expansion stops."""

    terms: ArrayLike | None
    rtol: ArrayLike

class Expansion(Protocol):
    """A function of `hypufunc.expansions` with no option of its own."""

    ufunc: np.ufunc
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        *,
        full_output: Literal[False] = False,
        out: Out = None,
        where: ArrayLike = True,
        **stop: Unpack[Stop],
    ) -> ComplexArray: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        *,
        full_output: Literal[True],
        **stop: Unpack[Stop],
    ) -> Result: ...
    @overload
    def __call__(
        self, a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike, *, full_output: bool, **stop: Unpack[Stop]
    ) -> ComplexArray | Result: ...

class ExpansionAboutW(Protocol):
    ufunc: np.ufunc
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        w: ArrayLike = ...,
        *,
        full_output: Literal[False] = False,
        out: Out = None,
        where: ArrayLike = True,
        **stop: Unpack[Stop],
    ) -> ComplexArray: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        w: ArrayLike = ...,
        *,
        full_output: Literal[True],
        **stop: Unpack[Stop],
    ) -> Result: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        w: ArrayLike = ...,
        *,
        full_output: bool,
        **stop: Unpack[Stop],
    ) -> ComplexArray | Result: ...

class ExpansionAboutZ0(Protocol):
    ufunc: np.ufunc
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        z0: ArrayLike = ...,
        *,
        full_output: Literal[False] = False,
        out: Out = None,
        where: ArrayLike = True,
        **stop: Unpack[Stop],
    ) -> ComplexArray: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        z0: ArrayLike = ...,
        *,
        full_output: Literal[True],
        **stop: Unpack[Stop],
    ) -> Result: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        z0: ArrayLike = ...,
        *,
        full_output: bool,
        **stop: Unpack[Stop],
    ) -> ComplexArray | Result: ...

class ExpansionAboutNodes(Protocol):
    ufunc: np.ufunc
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        nodes: ArrayLike = ...,
        *,
        full_output: Literal[False] = False,
        out: Out = None,
        where: ArrayLike = True,
        **stop: Unpack[Stop],
    ) -> ComplexArray: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        nodes: ArrayLike = ...,
        *,
        full_output: Literal[True],
        **stop: Unpack[Stop],
    ) -> Result: ...
    @overload
    def __call__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        c: ArrayLike,
        z: ArrayLike,
        nodes: ArrayLike = ...,
        *,
        full_output: bool,
        **stop: Unpack[Stop],
    ) -> ComplexArray | Result: ...
