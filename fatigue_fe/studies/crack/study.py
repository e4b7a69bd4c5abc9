"""`crack`: the life that is left, the deepest crack that a required life allows, and when to inspect."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from fatigue_fe.assessment.case import GrowthCase, JointCase
from fatigue_fe.assessment.run import assess
from fatigue_fe.assessment.site_records import Point, xy
from fatigue_fe.assessment.verdict.checks import Found, reported
from fatigue_fe.assessment.verdict.quality import measures_of, quality_checks
from fatigue_fe.fatigue.curves import metal
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.fracture.laws import growth_law
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.source import Source
from fatigue_fe.records import Record, Result, check, endless_as_none
from fatigue_fe.studies.crack.doubts import Doubts
from fatigue_fe.studies.crack.driving import Driving
from fatigue_fe.studies.crack.shapes import Course, Shape, shape_of
from fatigue_fe.studies.search import rounded_toward

LISTED_STEPS = 60
JUMP = 0.05  # a margin on the life that is still this large, beside a depth that fails, marks the threshold
DEPTH_PER_K = 10  # at a toe, K grows no slower than the fifth root of the depth; and each of two runs has its error
DEPTH_CLOSE = 2e-3  # of the tolerable depth


class Duration(Record):
    """None is endless in `cycles`. The other measures are also None where the load does not give them."""

    cycles: float | None
    repeats: float | None = None
    years: float | None = None


class GrowthStep(Duration):
    depth: float
    length: float | None
    stress_intensity_range: float


class TipResult(Record):
    """ΔK in N/mm^1.5, in the load's largest cycle."""

    stress_intensity_range: float
    final_stress_intensity_range: float
    advance: float  # mm
    position: Point  # at the start, in the section


class CrackResult(Result):
    command: str = "crack"
    input: JointCase
    findings: list[Found]
    law: str
    stress_intensity_range: float
    final_stress_intensity_range: float
    final_depth: float
    final_length: float | None
    ended_by: str
    error: float  # of K
    life: Duration
    inspection_interval: Duration
    tolerable_depth: float | None  # None where no life is required, or no such crack has it
    tips: dict[str, TipResult]
    growth: list[GrowthStep]
    field_load: float
    field_bending: float


@dataclass(frozen=True)
class CrackStudy:
    result: CrackResult
    shape: Shape
    course: Course

    @property
    def field(self) -> Field:
        """Round the crack as it was found. For a half ellipse, round a long crack of that depth."""
        solver = self.shape.solver
        solver.station(self.course.growth.extents[0, : len(solver.room)])
        assert solver.first
        return solver.first.field_at(self.result.field_load, self.result.field_bending)


def study_crack(source: Source) -> CrackStudy:
    case = source.parse(GrowthCase)
    if (crack := case.crack) is None:
        raise InputError("has no [crack] table. Add one; `fatigue-fe new crack FILE` shows how.")
    law = growth_law(crack.law, metal(case.material.youngs_modulus), case.material.youngs_modulus)
    uncracked = assess(_uncracked(source, case))
    shape, lives = shape_of(uncracked, crack), uncracked.lives
    driving, required = Driving(lives.loads, lives.response, law, case.fatigue.safety_factor), lives.loads.required
    course = shape.course(shape.depth, driving)
    growth = course.growth

    def measured(repeats: float) -> dict[str, float]:
        return {name: value.item() for name, value in lives.loads.measures(np.array([repeats])).items()}

    def duration(repeats: float) -> dict[str, float | None]:
        return {name: endless_as_none(value) for name, value in measured(repeats).items()}

    life, doubts = duration(growth.life), Doubts(shape, driving, case.has_curves)
    findings = doubts.findings(course)
    found, in_doubt = reported(lives.loads, doubts.damage_of(growth.life), findings)
    margin = case.fatigue.design_factor or 1
    checks = [
        check("Remaining life", life[name], ">=", margin * required[name], name, law.name) for name in required
    ] + in_doubt
    checks += quality_checks(case, measures_of(lives.loads))
    steps = np.unique(np.linspace(0, len(growth.repeats) - 1, LISTED_STEPS).round().astype(int))
    ranges = [driving.largest_range(course.terms(extents)) for extents in growth.extents[steps]]
    table = [
        GrowthStep(
            depth=shape.depth_of(extents),
            length=shape.length_of(extents),
            stress_intensity_range=shape.reported_range(at_tips),
            **duration(repeats),
        )
        for extents, repeats, at_tips in zip(growth.extents[steps], growth.repeats[steps], ranges, strict=True)
    ]
    start, paths = growth.extents[0], shape.place.paths
    places = [path.at(extent) for path, extent in zip(paths, start, strict=False)] + [paths[0].origin]
    tips = {
        name: TipResult(
            stress_intensity_range=ranges[0][n],
            final_stress_intensity_range=ranges[-1][n],
            advance=growth.extents[-1, n] - start[n],
            position=xy(places[n]),
        )
        for n, name in enumerate(shape.names)
    }
    tolerable = _tolerable_depth(shape, driving, doubts, course) if required else None
    if required and tolerable is None:
        found.append(Found(code="no tolerable depth", sentence="No such crack has the required life, however shallow."))
    result = CrackResult(
        input=case,
        findings=found,
        warnings=[one.sentence for one in found],
        checks=checks,
        tables=lives.loads.tables,
        law=law.name,
        stress_intensity_range=table[0].stress_intensity_range,
        final_stress_intensity_range=table[-1].stress_intensity_range,
        final_depth=shape.final if growth.ended_by == "final_depth" else table[-1].depth,
        final_length=table[-1].length,
        ended_by=growth.ended_by,
        error=course.error,
        life=Duration(**life),
        inspection_interval=Duration(**duration(doubts.least_life(course, findings) / 2)),
        tolerable_depth=tolerable,
        tips=tips,
        growth=table,
        field_load=uncracked.result.field_load,
        field_bending=uncracked.result.field_bending,
    )
    return CrackStudy(result, shape, course)


def _uncracked(source: Source, case: GrowthCase) -> Source:
    """With no curves, the other sites stand on one so strong that they never govern."""
    if case.has_curves:
        return source.changed({"crack": None})
    endless = {
        "curve": "custom",
        "custom": {},
        "fat": 5000,
        "root_fat": 5000,
        "safety_factor": case.fatigue.safety_factor,
    }
    return source.changed({"crack": None, "fatigue": endless, "analysis.notch": False, "imperfection": []})


def _tolerable_depth(shape: Shape, driving: Driving, doubts: Doubts, as_found: Course) -> float | None:
    """The deepest crack that was tried and has the life, after every doubt. A deeper one is taken to last less."""
    lives = shape.assessment.lives
    each = lives.loads.measures(np.ones(1))
    wanted = max(life / each[name].item() for name, life in lives.loads.required.items())
    wanted *= lives.loads.varied.fatigue.design_factor or 1

    @cache
    def margin(depth: float) -> float:
        course = as_found if depth == shape.depth else shape.course(depth, driving)
        return doubts.least_life(course, doubts.findings(course)) / wanted - 1

    good: float | None = None
    bad = shape.deepest_start
    depth = shape.depth
    while good is None:
        if margin(depth) >= 0:
            good = depth
        elif depth <= shape.smallest:
            return None
        else:
            bad, depth = depth, max(depth / 3, shape.smallest)
    for attempt in range(40):
        if bad - good <= DEPTH_CLOSE * bad or margin(good) < DEPTH_CLOSE / 2:
            break
        above, below = margin(good), -1.0 if bad == shape.deepest_start else margin(bad)
        # The life falls about as the root of the depth. At the threshold it jumps, and only halving finds that.
        share = 0.5 if math.isinf(above) or attempt % 3 == 2 else min(max(above / (above - below), 0.02), 0.98)
        depth = rounded_toward((good**0.5 + share * (bad**0.5 - good**0.5)) ** 2, good)
        if depth == good:
            break
        good, bad = (depth, bad) if margin(depth) >= 0 else (good, depth)
    if margin(good) > JUMP and bad < shape.deepest_start:  # K's own error decides which side of the threshold it is on
        good = max(good * (1 - DEPTH_PER_K * as_found.error), shape.smallest)
    return rounded_toward(good, 0)
