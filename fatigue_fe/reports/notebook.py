"""A result in a notebook's cell: its verdict, its main table and its picture."""

from html import escape

from fatigue_fe.assessment.life import LifeResult
from fatigue_fe.assessment.run import RunResult
from fatigue_fe.assessment.stress.response import LINEAR, LoadSpan
from fatigue_fe.assessment.stress.solve import solve_joint
from fatigue_fe.chocks.result import ChockResult
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.output.banner import banner
from fatigue_fe.output.field_files import field_mesh
from fatigue_fe.output.page import Picture
from fatigue_fe.output.summary import Summary
from fatigue_fe.records import Result
from fatigue_fe.reports import (
    chock,
    converge,
    crack,
    inspect,
    life,
    run,
    sweep,
    tolerance,
    weld_check,
    weld_consumables,
    weld_size,
)
from fatigue_fe.reports.drawing import joint_drawing
from fatigue_fe.reports.joint_pictures import field_picture
from fatigue_fe.studies.convergence import ConvergeResult
from fatigue_fe.studies.crack.study import CrackResult
from fatigue_fe.studies.inspection.records import InspectResult
from fatigue_fe.studies.sweep import SweepResult
from fatigue_fe.studies.tolerance import ToleranceResult
from fatigue_fe.welds.consumables import ConsumablesResult
from fatigue_fe.welds.sizing import WeldSizeResult
from fatigue_fe.welds.strength import WeldCheckResult

BORDERS = {"pass": "solid #1b7837", "fail": "solid #b2182b", "none": "dashed #667"}
MOST_ROWS = 20


def summary_of(result: Result) -> Summary:
    match result:
        case InspectResult():
            return inspect.summary(result)
        case RunResult():
            return run.summary(result)
        case LifeResult():
            return life.summary(result)
        case SweepResult():
            return sweep.summary(result)
        case ToleranceResult():
            return tolerance.summary(result)
        case ConvergeResult():
            return converge.summary(result)
        case CrackResult():
            return crack.summary(result)
        case WeldSizeResult():
            return weld_size.summary(result)
        case WeldCheckResult():
            return weld_check.summary(result)
        case ConsumablesResult():
            return weld_consumables.summary(result)
    assert isinstance(result, ChockResult)
    return chock.summary(result)


def _field_of(result: RunResult) -> Field:
    """Solve the joint again at its stored load. A result keeps no field, so that thousands fit in memory."""
    load = result.field_load
    solved = solve_joint(result.input, LoadSpan(load, load) if result.input.straightens else LINEAR)
    return solved.solutions[-1].field_at(load, result.field_bending)


def _picture(result: Result) -> Picture | None:
    """The result's main picture. It is drawn from the result alone, since the case's files may have changed."""
    match result:
        case InspectResult(worst=None):
            return joint_drawing(result.input) if isinstance(result, RunResult) else None
        case RunResult(command="run"):
            field = _field_of(result)
            return field_picture(result.model_dump(), field_mesh(field), field.space.mesh.outline, "weld")
        case SweepResult() if result.worst:
            return sweep.percentile_picture(result)
        case ToleranceResult():
            return tolerance.picture(result)
        case ConvergeResult():
            return converge.convergence_picture(result)
        case CrackResult() if len(result.growth) > 1:
            return crack.growth_picture(result)
        case WeldCheckResult():
            return weld_check.group_picture(result)
        case ConsumablesResult():
            return weld_consumables.groove_picture(result)
        case ChockResult():
            return chock.plan_picture(result)
    return None


def cell(result: Result) -> str:
    summary = summary_of(result)
    verdict = banner(result, summary)
    lines = "<br>".join(map(escape, [*verdict.checks, verdict.found, *verdict.cautions]))
    parts = [
        f'<div style="border: 2px {BORDERS[verdict.state]}; padding: 6px"><b>{verdict.headline}</b><br>{lines}</div>'
    ]
    parts += [f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in result.warnings]
    for grid in [one.untyped() for one in summary.grids if one.rows][:1]:
        head = "".join(f"<th>{escape(text)}</th>" for text in grid.header)
        body = "".join(
            f"<tr>{''.join(f'<td>{escape(text)}</td>' for text in row)}</tr>" for row in grid.rows[:MOST_ROWS]
        )
        more = f", the first {MOST_ROWS} rows" * (len(grid.rows) > MOST_ROWS)
        parts.append(f"<table><caption>{escape(grid.title)}{more}</caption><tr>{head}</tr>{body}</table>")
    if picture := _picture(result):
        parts.append(f'<img src="{picture.address}" width="720" alt=""><p>{escape(picture.caption)}</p>')
    return "".join(parts)
