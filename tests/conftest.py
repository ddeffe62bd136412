import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from hypufunc._native.shipped import archive

matplotlib.use("agg")
# No deadline: an example may be the first to need a kernel, which then compiles.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--shipped", action="store_true", help="stop unless hypufunc runs on kernels that it was built with"
    )


def pytest_configure(config):
    if config.getoption("--shipped") and not archive():
        raise pytest.UsageError("this hypufunc has no shipped kernels that fit its source and this processor")


def pytest_report_header():
    return f"hypufunc's kernels: {archive().processor.name if archive() else 'compiled here'}"


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
