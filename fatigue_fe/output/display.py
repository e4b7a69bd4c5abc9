"""Whether there is a screen to draw on, and how to draw without one."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from fatigue_fe.inputs import system
from fatigue_fe.inputs.errors import AnalysisError

WINDOW_CHOICE = "VTK_DEFAULT_OPENGL_WINDOW"


def has_display() -> bool:
    """Tell whether a window can be opened. On Linux, that takes a connection to an X server."""
    if sys.platform != "linux":
        return True
    try:
        x11 = ctypes.CDLL("libX11.so.6")
    except OSError:
        return False
    x11.XOpenDisplay.restype = ctypes.c_void_p
    connection = x11.XOpenDisplay(None) if os.environ.get("DISPLAY") else None
    if connection:
        x11.XCloseDisplay(ctypes.c_void_p(connection))
    return bool(connection)


@contextmanager
def without_display() -> Iterator[None]:
    """Let VTK draw within this context even if there is no display, by EGL or OSMesa.

    VTK's kind of window must be named, or it tries X first and warns. With no way to draw at all it would crash, so
    that is refused.
    """
    if has_display() or WINDOW_CHOICE in os.environ:
        yield
        return
    absent = system.missing(system.RENDERING)
    if absent and system.missing({"libOSMesa.so.8": ("", "")}):
        raise AnalysisError(f"drawing with no display needs EGL. Install it with: {system.install_command(absent)}")
    os.environ[WINDOW_CHOICE] = "vtkOSOpenGLRenderWindow" if absent else "vtkEGLRenderWindow"
    try:
        yield
    finally:
        del os.environ[WINDOW_CHOICE]
