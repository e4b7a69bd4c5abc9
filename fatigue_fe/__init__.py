"""Fatigue life of misaligned and cracked welded joints, with weld and resin chock calculations.

The names below are the whole public API. Every module under this package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fatigue_fe.version import __version__

if TYPE_CHECKING:
    from fatigue_fe.api import (
        chock,
        converge,
        crack,
        export,
        inspect,
        life,
        new,
        run,
        sweep,
        tolerance,
        view,
        weld_check,
        weld_consumables,
        weld_size,
    )
    from fatigue_fe.inputs.errors import AnalysisError, InputError

__all__ = [
    "AnalysisError",
    "InputError",
    "__version__",
    "chock",
    "converge",
    "crack",
    "export",
    "inspect",
    "life",
    "new",
    "run",
    "sweep",
    "tolerance",
    "view",
    "weld_check",
    "weld_consumables",
    "weld_size",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("fatigue_fe.api"), name)
    raise AttributeError(f"module 'fatigue_fe' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
