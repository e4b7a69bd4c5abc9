import pytest

from tests.support import DECK, served
from tests.web.screen import Screen


@pytest.fixture(scope="session")
def address():
    with served(DECK) as address:
        yield address


@pytest.fixture(scope="session")
def example_address():
    with served() as address:
        yield address


@pytest.fixture
def deck(browser, address, tmp_path):
    """The page on the user's own case."""
    with Screen.opened(browser, address, tmp_path) as screen:
        yield screen


@pytest.fixture
def example(browser, example_address, tmp_path):
    """The page as it opens with no case."""
    with Screen.opened(browser, example_address, tmp_path) as screen:
        yield screen
