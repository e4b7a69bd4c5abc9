"""`crack`: the life that is left, the deepest crack that a required life allows, and when to inspect."""

from dataclasses import dataclass

import numpy as np

from fatigue_fe.assessment.case import GrowthCase, JointCase, JudgedJoint
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.run import Statics, assess
from fatigue_fe.assessment.site_records import Point, xy
from fatigue_fe.assessment.verdict.checks import Found, Judged, reported
from fatigue_fe.assessment.verdict.nominal_class import class_check
from fatigue_fe.assessment.verdict.not_checked import not_checked
from fatigue_fe.assessment.verdict.quality import quality_checks
from fatigue_fe.fatigue.curves import metal
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.fracture.laws import Law, growth_law
from fatigue_fe.fracture.model import Crack
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.inputs.tabled import Tabled
from fatigue_fe.joint.model import TOES
from fatigue_fe.joint.sites import FACES
from fatigue_fe.records import Check, Record, check, endless_as_none
from fatigue_fe.studies.crack.fracture import FractureAssessment, FractureResult
from fatigue_fe.studies.crack.placing import shape_of
from fatigue_fe.studies.crack.rates import GrowthRates
from fatigue_fe.studies.crack.reserve import reserve_of
from fatigue_fe.studies.crack.shapes import CrackShape, GrowthHistory
from fatigue_fe.studies.crack.tolerable import tolerable_depth
from fatigue_fe.studies.crack.what_ifs import Assessor, assessor_of

LISTED_STEPS = 60


class Duration(Record):
    """A time in each measure. None is endless, or is a measure that the load does not give."""

    cycles: float | None
    repeats: float | None = None
    years: float | None = None


class GrowthStep(Duration):
    """The crack at one time of its growth. Lengths are in mm, and ΔK is in N/mm^1.5."""

    depth: float
    length: float | None
    stress_intensity_range: float


class TipResult(Record):
    """One tip's ΔK at the start and at the end, in N/mm^1.5 in the load's largest cycle, and how far it ran."""

    stress_intensity_range: float
    final_stress_intensity_range: float
    advance: float  # mm
    position: Point  # at the start, in the section


class CrackResult(Tabled):
    """The result of `crack`. Depths are in mm, and K is in N/mm^1.5.

    Example: result.life.cycles, result.inspection_interval.cycles, result.to_polars()
    """

    command: str = "crack"
    input: JointCase
    findings: list[Found]
    law: str
    stress_intensity_range: float
    final_stress_intensity_range: float
    undercut: float  # above the crack. Every depth is counted from its bottom
    final_depth: float
    final_length: float | None
    ended_by: str
    error: float  # of K
    statics: Statics
    life: Duration
    judged: Judged
    inspection_interval: Duration  # half the judged life, so that one inspection may miss the crack
    tolerable_depth: float | None  # None where no life is required, or no such crack has it
    fracture: FractureResult | None
    tips: dict[str, TipResult]
    growth: list[GrowthStep]
    field_load: float
    field_bending: float


@dataclass(frozen=True)
class CrackStudy:
    """The result of `crack`, with what its report needs to draw."""

    result: CrackResult
    shape: CrackShape
    history: GrowthHistory
    fracture_check: FractureAssessment | None
    assessor: Assessor
    law: Law
    margin: float  # the design factor, which divides the time to grow

    @property
    def field(self) -> Field:
        """The stress field round the crack as it was found; for a half ellipse, round a long crack of that depth."""
        solver = self.shape.solver
        solver.solve(self.history.growth.extents[0, : len(solver.room)])
        assert solver.first
        return solver.first.field_at(self.result.field_load, self.result.field_bending)


def study_crack(source: Source) -> CrackStudy:
    """Grow the case's crack, check its life and whether it breaks the plate, and find the tolerable depth."""
    case = source.parse(GrowthCase)
    if (crack := case.crack) is None:
        raise InputError("has no [crack] table. Add one; `fatigue-fe new crack FILE` shows how.")
    if case.joint.undercut and _is_at_a_toe(case, crack):
        fault = "may lie above the crack, and would deepen it. Give it as an [[imperfection]] at its own toe instead."
        raise InputError.about("joint.undercut", fault)
    law = growth_law(crack.law, metal(case.material.youngs_modulus), case.material.youngs_modulus)
    uncracked = assess(_uncracked(source, case))
    shape, lives = shape_of(uncracked, case), uncracked.lives
    growth_rates, required = (
        GrowthRates(lives.service, lives.response, law, case.fatigue.safety_factor),
        lives.service.required,
    )
    assessor = assessor_of(shape, growth_rates, case)
    assessed = assessor.assessed(shape.depth)
    history, growth = assessed.history, assessed.history.growth

    life = _duration(lives.service, growth.life)
    outcome = reported(lives.service, assessed.damage, assessed.findings)
    found = outcome.findings
    checks = [
        check("remaining life", life[name], ">=", case.margin * required[name], name, law.name) for name in required
    ]
    checks += outcome.checks
    fracture = None
    if assessed.fracture_check:
        fracture = assessed.fracture_check.result(growth, reserve_of(assessed))
        checks += _fracture_checks(fracture, assessed.fracture_check.line.cut_off)
    checks += quality_checks(JudgedJoint.single(case))
    if case.quality.nominal_class:
        checks.append(
            class_check(0, case.quality.nominal_class, "A cracked seam has no class. Require a life instead.")
        )
    table, tips = _growth_table(shape, history, growth_rates, lives.service)
    tolerable = tolerable_depth(shape, assessor, assessed) if required else None
    if required and tolerable is None:
        sentence = "The joint does not pass with such a crack, however shallow it is."
        found.append(Found(code="no tolerable depth", sentence=sentence))
    result = CrackResult(
        input=case,
        findings=found,
        warnings=[one.sentence for one in found],
        checks=checks,
        tables=lives.service.tables,
        law=law.name,
        stress_intensity_range=table[0].stress_intensity_range,
        final_stress_intensity_range=table[-1].stress_intensity_range,
        final_depth=shape.final if growth.ended_by == "final_depth" else table[-1].depth,
        undercut=shape.place.undercut,
        final_length=table[-1].length,
        ended_by=growth.ended_by,
        error=history.error,
        statics=Statics(error=max(uncracked.result.statics.error, shape.solver.statics_error)),
        life=Duration(**life),
        judged=outcome.judged,
        not_checked=not_checked(one.code for one in found)
        + ([] if fracture else ["whether the crack breaks the plate"])
        + (["the time that is left, since no life is required"] if fracture and not required else []),
        inspection_interval=Duration(
            **{name: endless_as_none(one[0] / 2) for name, one in assessed.judgement.life.items()}
        ),
        tolerable_depth=tolerable,
        fracture=fracture,
        tips=tips,
        growth=table,
        field_load=uncracked.result.field_load,
        field_bending=uncracked.result.field_bending,
    )
    return CrackStudy(result, shape, history, assessed.fracture_check, assessor, law, case.margin)


def _is_at_a_toe(case: GrowthCase, crack: Crack) -> bool:
    """Tell whether a crack is at a toe by its name, or by an x that lies within an undercut's width of one."""
    if crack.at not in FACES:
        return crack.at in TOES
    toes = (toe for toe in case.outlines()[0].toes if toe.name.startswith(crack.at))
    return any(abs(toe.point.real - (crack.x or 0)) <= 2 * case.toe_radius for toe in toes)


def _duration(service: ServiceLoad, repeats: float) -> dict[str, float | None]:
    return {name: endless_as_none(value.item()) for name, value in service.measures(np.array([repeats])).items()}


def _growth_table(
    shape: CrackShape, history: GrowthHistory, growth_rates: GrowthRates, service: ServiceLoad
) -> tuple[list[GrowthStep], dict[str, TipResult]]:
    """List some steps of the growth, and each tip's ΔK at its start and its end."""
    growth, table, ranges, tips = history.growth, [], [], {}
    for step in np.unique(np.linspace(0, len(growth.repeats) - 1, LISTED_STEPS).round().astype(int)).tolist():
        extents, time = growth.extents[step], _duration(service, growth.repeats[step])
        ranges.append(growth_rates.largest_range(history.terms(extents)))
        depth, length, reported_range = (
            shape.depth_of(extents),
            shape.length_of(extents),
            shape.reported_range(ranges[-1]),
        )
        table.append(GrowthStep(depth=depth, length=length, stress_intensity_range=reported_range, **time))
    start, paths = growth.extents[0], shape.place.paths
    for n, name in enumerate(shape.names):
        tips[name] = TipResult(
            stress_intensity_range=ranges[0][n],
            final_stress_intensity_range=ranges[-1][n],
            advance=growth.extents[-1, n] - start[n],
            position=xy(paths[n].at(start[n]) if n < len(paths) else paths[0].origin),  # a half ellipse's surface point
        )
    return table, tips


def _fracture_checks(fracture: FractureResult, cut_off: float) -> list[Check]:
    """Check the crack as it was found against the diagram."""
    remedy = "The crack may break the plate at the peak load. Repair it, or show a higher toughness."
    ratio, name = fracture.toughness_ratio, "Crack as found: K_r"
    checks = [check("fracture", ratio, "<=", fracture.limit, "", "BS 7910, Option 1", "", remedy, name)]
    if not fracture.limit:
        remedy = "What is left of the section collapses at the peak load, however tough it is. Repair the crack."
        collapse = check(
            "collapse", fracture.load_ratio, "<=", cut_off, "", "BS 7910, Option 1", "", remedy, "Crack as found: L_r"
        )
        checks.append(collapse.changed(passed=False))  # at the cut-off itself too
    return checks


def _uncracked(source: Source, case: GrowthCase) -> Source:
    """Give the case without its crack. If it has no S-N curves, it gets a stand-in so strong that it never governs."""
    cracked: dict[str, object] = {name: None for name in ("crack", "fracture") if name in source.data}
    if case.has_curves:
        return source.changed(cracked)
    endless = {"curve": "custom", "custom": {}, "fat": 5000, "root_fat": 5000}
    endless["safety_factor"] = case.fatigue.safety_factor
    cracked |= {"joint.undercut": None} if case.joint.undercut is not None else {}
    return source.changed(cracked | {"fatigue": endless, "analysis.notch": False, "imperfection": []})
