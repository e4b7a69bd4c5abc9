"""The `life` command, which needs no finite element model."""

from dataclasses import dataclass, replace

from fatigue_fe.assessment.case import JointCase, JointFatigue, JointLoad, LifeCase
from fatigue_fe.assessment.damage.lives import Lives, compute_lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.shares import ConditionDamage, WaveSummary, condition_damages, wave_summary
from fatigue_fe.assessment.stress.response import Response
from fatigue_fe.assessment.verdict.checks import Found, Judged, verdict
from fatigue_fe.assessment.verdict.findings import crack_left_out
from fatigue_fe.assessment.verdict.life_record import Life, report_life
from fatigue_fe.assessment.verdict.not_checked import not_checked
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.sites import FACES, Site
from fatigue_fe.loads.counted_load import count_loads
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.records import Result


class LifeResult(Result):
    """The result of `life`. Stresses are in MPa, and a life of None is endless.

    Example: result.life.cycles, result.life.years
    """

    command: str = "life"
    input: LifeCase
    findings: list[Found]
    life: Life
    judged: Judged
    waves: WaveSummary | None
    conditions: list[ConditionDamage]


@dataclass(frozen=True)
class LifeStudy:
    """The result of `life`, with the lives that its report draws."""

    result: LifeResult
    lives: Lives


def assess_life(source: Source) -> LifeStudy:
    """Assess a detail whose stress is its stress concentration factor times the nominal one."""
    case, ignored = _without_joint(source)
    faces = [Site(name, "toe", face=sign) for name, sign in FACES.items()]
    response = Response.proportional(faces if case.load.bends else [Site("detail", "toe")], case.fatigue.scf)
    lives = compute_lives(ServiceLoad(Variants(case), count_loads(case.load, TableCache(source.folder))), response)
    outcome = verdict(lives, ignored)
    result = LifeResult(
        input=case,
        life=report_life(lives),
        waves=wave_summary(lives),
        conditions=condition_damages(lives),
        judged=outcome.judged,
        not_checked=not_checked(one.code for one in outcome.findings),
        findings=outcome.findings,
        warnings=outcome.warnings,
        checks=outcome.checks,
        tables=lives.service.tables,
    )
    return LifeStudy(result, lives)


def _without_joint(source: Source) -> tuple[LifeCase, list[Finding]]:
    """Read a case for `life`. A joint's case loses the keys of its joint, and gets findings that say so."""
    if "joint" not in source.data:
        return source.parse(LifeCase), []
    if source.data.get("quality"):
        raise InputError(
            "quality needs the joint, which `life` ignores. Use `run`, or leave it out with --set quality="
        )
    joint_only = JointCase.model_fields.keys() - LifeCase.model_fields.keys()
    data = {name: value for name, value in source.data.items() if name not in joint_only}
    for section, model in (("load", JointLoad), ("fatigue", JointFatigue)):
        if isinstance(data.get(section), dict):
            data[section] = {name: value for name, value in data[section].items() if name not in model.__annotations__}
    warning = (
        "This is a joint's case, but `life` ignores the joint, its misalignment and its thickness. Use `run` for it."
    )
    case = replace(source, data=data).parse(LifeCase)
    return case, [remark("joint ignored", warning), crack_left_out("crack" in source.data, case.has_design_check)]
