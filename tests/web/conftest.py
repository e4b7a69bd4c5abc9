import re
import subprocess
from contextlib import contextmanager

import pytest

from tests.support import DECK, PROGRAM


@contextmanager
def served(*arguments):
    command = [PROGRAM, "serve", *arguments, "--port=0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture(scope="session")
def address():
    with served(DECK) as address:
        yield address
