import pytest

from tests.support import DECK, served


@pytest.fixture(scope="session")
def address():
    with served(DECK) as address:
        yield address
