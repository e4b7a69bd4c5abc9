"""The public types of result."""

# ruff: noqa: F401

from fatigue_fe.assessment.life import LifeResult
from fatigue_fe.assessment.run import RunResult
from fatigue_fe.chocks.result import ChockResult
from fatigue_fe.studies.convergence import ConvergeResult
from fatigue_fe.studies.crack.study import CrackResult
from fatigue_fe.studies.inspection.records import InspectResult
from fatigue_fe.studies.inspection.survey import SurveyResult
from fatigue_fe.studies.sweep import SweepResult
from fatigue_fe.studies.tolerance import ToleranceResult
from fatigue_fe.welds.consumables import ConsumablesResult
from fatigue_fe.welds.sizing import WeldSizeResult
from fatigue_fe.welds.strength import WeldCheckResult
