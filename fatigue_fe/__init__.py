"""Fatigue life of misaligned and cracked welded joints, with weld and resin chock calculations.

The names below are the whole public API. Every module under this package is private.
"""

# ruff: noqa: F403, F405 - `__all__` is the one list of the names, which are loaded when they are first used

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fatigue_fe.version import __version__

if TYPE_CHECKING:
    from fatigue_fe.api import *
    from fatigue_fe.results import *

__all__ = [
    "AnalysisError",
    "ChockResult",
    "ConsumablesResult",
    "ConvergeResult",
    "CrackResult",
    "InputError",
    "InspectResult",
    "LifeResult",
    "RunResult",
    "SurveyResult",
    "SweepResult",
    "ToleranceResult",
    "WeldCheckResult",
    "WeldSizeResult",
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
        return getattr(import_module("fatigue_fe.results" if name.endswith("Result") else "fatigue_fe.api"), name)
    raise AttributeError(f"module 'fatigue_fe' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
