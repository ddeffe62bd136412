"""The tests with the oldest and with the newest supported Python and dependencies: `nox`."""

import nox

#: The floors of pyproject.toml.
OLDEST = ("numpy==2.0.0", "numba==0.62.0")
OLDEST_FLINT = "python-flint==0.7.0"


def _test(session: nox.Session, *pins: str) -> None:
    """With pins, on kernels that the newest llvmlite built. Without, on kernels that are compiled at run time."""
    session.install(*([".[test]", *pins] if pins else ["-e", ".[test]"]))
    options = ["-n", "auto", *["--shipped"] * bool(pins), *session.posargs]
    session.run("pytest", *options, env={"NUMBA_CACHE_DIR": session.create_tmp()})


@nox.session(python="3.10")
def oldest(session: nox.Session) -> None:
    _test(session, *OLDEST)


@nox.session(python="3.11")
def oldest_flint(session: nox.Session) -> None:
    """It does not install on Python 3.10."""
    _test(session, *OLDEST, OLDEST_FLINT)


@nox.session(python="3.13")
def newest(session: nox.Session) -> None:
    _test(session)
