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
    from fatigue_fe.assessment.life import LifeResult
    from fatigue_fe.assessment.run import RunResult
    from fatigue_fe.chocks.result import ChockResult
    from fatigue_fe.inputs.errors import AnalysisError, InputError
    from fatigue_fe.studies.convergence import ConvergeResult
    from fatigue_fe.studies.crack.study import CrackResult
    from fatigue_fe.studies.inspection.records import InspectResult
    from fatigue_fe.studies.sweep import SweepResult
    from fatigue_fe.studies.tolerance import ToleranceResult
    from fatigue_fe.welds.consumables import ConsumablesResult
    from fatigue_fe.welds.sizing import WeldSizeResult
    from fatigue_fe.welds.strength import WeldCheckResult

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
