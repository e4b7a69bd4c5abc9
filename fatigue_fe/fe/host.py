"""What gmsh changes in the whole process as it starts, and putting that back."""

import ctypes
import locale
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

VARIABLES = ("PATH", "PYTHONPATH")


@contextmanager
def host_preserved() -> Iterator[None]:
    """Put back the signal handlers, locale, stack limit and environment when the block ends.

    It works through the C library, because Python sets signals from the main thread only.
    """
    with ExitStack() as undo:
        undo.callback(locale.setlocale, locale.LC_ALL, locale.setlocale(locale.LC_ALL))
        found = {name: os.environ.get(name) for name in VARIABLES}
        if sys.platform != "win32":
            import resource

            libc = ctypes.CDLL(None)
            libc.getenv.restype = ctypes.c_char_p
            values = {name: libc.getenv(name.encode()) for name in VARIABLES}
            found = {name: None if value is None else os.fsdecode(value) for name, value in values.items()}
            for number in map(int, signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}):
                action = ctypes.create_string_buffer(512)  # holds any system's struct sigaction
                if libc.sigaction(number, None, action) == 0:
                    undo.callback(libc.sigaction, number, action, None)
            undo.callback(resource.setrlimit, resource.RLIMIT_STACK, resource.getrlimit(resource.RLIMIT_STACK))
        undo.callback(_set_variables, found)
        yield


def _set_variables(values: dict[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.unsetenv(name)
        else:
            os.putenv(name, value)
