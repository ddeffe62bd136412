import matplotlib
import pytest
from hypothesis import HealthCheck, settings

matplotlib.use("agg")
# No deadline: an example may be the first to need a kernel, which then compiles.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
