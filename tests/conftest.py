import pytest
from django.utils import translation
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def italian():
    """Every test starts in the default language, whatever the last request activated."""
    with translation.override("it"):
        yield
