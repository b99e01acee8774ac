from tests.jobs.fixtures import slow_well  # noqa: F401
