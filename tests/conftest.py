"""Settings and fixtures shared by all tests."""

import signal

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("building", "cross", "driver", "subprocesses")

# A shell starts a background job with SIGINT ignored, and that job's children inherit it.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The same examples on every run, and no verdict that depends on how busy the machine is.
settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
# For a long sweep over new examples: pytest --hypothesis-profile=long
settings.register_profile(
    "long", settings.get_profile("quick"), max_examples=5000, derandomize=False
)
settings.load_profile("quick")


@pytest.fixture(params=["double", "quad"], scope="session")
def precision(request):
    return request.param
