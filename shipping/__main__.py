"""Build the wheels for distribution, each with the kernels of every class of processor of its platform."""

import argparse
import os
import tempfile
from pathlib import Path

from .backend import build_pure_wheel
from .wheels import PLATFORMS, ROOT, PureWheel

#: The most bytes in a wheel. A larger one stops the build, so that growth is noticed.
_LARGEST = 15e6


def main() -> None:
    parser = argparse.ArgumentParser("python -m shipping", description=__doc__)
    parser.add_argument("platforms", nargs="*", metavar="PLATFORM", help=f"by default all of {', '.join(PLATFORMS)}")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="the folder for the wheels; by default dist")
    options = parser.parse_args()
    if unknown := [name for name in options.platforms if name not in PLATFORMS]:
        parser.error(f"no wheel is built for {', '.join(unknown)}; the platforms are {', '.join(PLATFORMS)}")
    output = options.output.resolve()
    os.chdir(ROOT)
    with tempfile.TemporaryDirectory() as scratch:
        pure = PureWheel(build_pure_wheel(Path(scratch), {"--global-option": "--quiet"}), Path(scratch))
        for platform in options.platforms or PLATFORMS:
            wheel = pure.with_kernels(PLATFORMS[platform], platform, output)
            print(f"{wheel}: {wheel.stat().st_size / 1e6:.1f} MB", flush=True)
            if wheel.stat().st_size > _LARGEST:
                raise SystemExit(f"{wheel.name} has outgrown {_LARGEST / 1e6:g} MB")


if __name__ == "__main__":
    main()
