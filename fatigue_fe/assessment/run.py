"""The assessment of one joint."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage import Lives, Variants
from fatigue_fe.assessment.findings import case_warnings
from fatigue_fe.assessment.life import Life, WaveSummary, life_checks, report_life, wave_summary
from fatigue_fe.assessment.response import TOE_COUNT, span_for
from fatigue_fe.assessment.solve import SolvedJoint, solve_joint
from fatigue_fe.fatigue.loading import read_loading
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.fe.readout import read_out_stress
from fatigue_fe.inputs.model import validate
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.formulas import magnification
from fatigue_fe.joint.limits import fabrication_limits
from fatigue_fe.joint.model import TOES
from fatigue_fe.records import Check, Record, Result, endless_as_none

Point = tuple[float, float]


class ToeResult(Record):
    """Stresses in MPa, at the highest and the lowest load. Places in mm."""

    hot_spot_max: float
    hot_spot_min: float
    hot_spot_range: float
    scf: float | None  # None where the load has no range
    cycles: float | None  # by the hot-spot stress
    stress_ratio: float | None  # None where the highest stress is 0
    clamping_stress: float
    notch_range: float | None
    notch_cycles: float | None
    notch_position: Point | None
    position: Point
    flank_angle: float  # degrees
    read_out_positions: tuple[Point, Point]
    read_out_ranges: tuple[float, float]  # signed, at 0.4t and 1.0t


class PoreResult(Record):
    stress_range: float
    cycles: float | None
    position: Point


class BeamFormula(Record):
    """IIW's k_m, as a ratio of ranges, beside the largest toe's SCF."""

    k_m: float
    scf: float
    difference: float  # (scf - k_m) / k_m


class MeshSummary(Record):
    elements: int
    order: int
    unknowns: int


class RunResult(Result):
    command: str = "run"
    input: JointCase
    toes: dict[str, ToeResult]
    pores: list[PoreResult]
    critical_toe: str
    life: Life
    hot_spot_life: Life
    notch_life: Life | None
    error: float
    notch_error: float | None
    buckling_stress: float | None  # nominal, so negative; None in bending
    beam_formula: BeamFormula | None
    waves: WaveSummary | None
    fabrication_limits: list[Check]
    mesh: MeshSummary
    field_load: float  # the nominal stress that the stored field belongs to


@dataclass(frozen=True)
class Assessment:
    result: RunResult
    lives: Lives
    solved: SolvedJoint

    @property
    def field(self) -> Field:
        """On the rounded outline where there is one."""
        return self.solved.solutions[-1].field_at(self.result.field_load)


def assess(source: Source) -> Assessment:
    case = validate(JointCase, source.data)
    if case.load.history is not None:
        case.outlines()  # refuse a bad joint before reading a long file
    loading = read_loading(case.load, source.folder)
    solved = solve_joint(case, span_for(case, loading))
    response, rounded = solved.response, solved.solutions[-1]
    lives = Lives(Variants(case), loading, response)
    life, toes, space = report_life(lives), _toes(case, lives, solved), rounded.fields[0].space
    at_toes = [n for n, detail in enumerate(lives.details) if detail.method == life.method and detail.location in TOES]
    critical = (
        life.location if life.location in TOES else lives.details[max(at_toes, key=lives.damages[0].item)].location
    )
    pores = [
        PoreResult(
            stress_range=lives.ranges[0, TOE_COUNT + n], cycles=_cycles(lives, "notch", notch.name), position=_xy(point)
        )
        for n, (notch, point) in enumerate(zip(space.mesh.outline.notches, rounded.points, strict=False))
        if n >= TOE_COUNT
    ]
    result = RunResult(
        input=case,
        toes=toes,
        pores=pores,
        critical_toe=critical,
        life=life,
        hot_spot_life=report_life(lives, "hot_spot"),
        notch_life=report_life(lives, "notch") if case.analysis.notch else None,
        error=response.errors[0, 0],
        notch_error=response.errors[0, 1] if case.analysis.notch else None,
        buckling_stress=None if case.support is None else -response.buckling[0],
        beam_formula=_beam_formula(case, lives),
        waves=wave_summary(lives),
        fabrication_limits=fabrication_limits(case.joint.thinner, case.misalignment.eccentricity),
        mesh=MeshSummary(elements=len(space.elements), order=space.order, unknowns=space.unknowns),
        field_load=max(lives.load_ends[0][::-1], key=abs),
        warnings=list(case_warnings(lives)),
        checks=life_checks(lives, life),
    )
    return Assessment(result, lives, solved)


def _xy(point: complex) -> Point:
    return point.real, point.imag


def _cycles(lives: Lives, method: str, location: str) -> float | None:
    places = [n for n, detail in enumerate(lives.details) if (detail.method, detail.location) == (method, location)]
    return endless_as_none(min((lives.life(np.array([place]))["cycles"][0] for place in places), default=math.inf))


def _toes(case: JointCase, lives: Lives, solved: SolvedJoint) -> dict[str, ToeResult]:
    plain, notched = solved.solutions[0], case.analysis.notch
    lowest, highest = lives.load_ends[0]
    read_outs = np.diff(read_out_stress([plain.field_at(lowest), plain.field_at(highest)]))[..., 0]
    toes = {}
    for site, toe in enumerate(plain.fields[0].space.mesh.outline.toes):
        at_lowest, at_highest = ends = lives.stress_ends[0, site]
        toes[toe.name] = ToeResult(
            hot_spot_max=at_highest,
            hot_spot_min=at_lowest,
            hot_spot_range=lives.ranges[0, site],
            scf=lives.ranges[0, site] / (highest - lowest) if highest > lowest else None,
            cycles=_cycles(lives, "hot_spot", toe.name),
            stress_ratio=ends.min() / ends.max() if abs(ends.max()) > 1e-9 * abs(ends.min()) else None,
            clamping_stress=lives.response.at_rest[0, site],
            notch_range=lives.ranges[0, TOE_COUNT + site] if notched else None,
            notch_cycles=_cycles(lives, "notch", toe.name),
            notch_position=_xy(solved.solutions[-1].points[site]) if notched else None,
            position=_xy(toe.point),
            flank_angle=math.degrees(toe.flank_angle),
            read_out_positions=(_xy(toe.read_outs[0]), _xy(toe.read_outs[1])),
            read_out_ranges=(read_outs[0, site], read_outs[1, site]),
        )
    return toes


def formula_stress(case: JointCase, load: float) -> float | None:
    """k_m times the nominal stress. None where IIW has no formula: bending, a cantilever, a kink pulled into grips."""
    support = case.support
    if support in (None, "cantilever") or (support == "gripped" and case.straightens and case.misalignment.angle):
        return None
    strain = load / case.material.plate_modulus if case.straightens else 0.0
    k_m = magnification(case.joint, case.misalignment, support == "pinned", strain)
    return None if k_m is None else k_m * load


def _beam_formula(case: JointCase, lives: Lives) -> BeamFormula | None:
    lowest, highest = lives.load_ends[0]
    at_lowest, at_highest = formula_stress(case, lowest), formula_stress(case, highest)
    if at_lowest is None or at_highest is None or at_highest <= at_lowest:
        return None
    k_m, scf = (at_highest - at_lowest) / (highest - lowest), lives.ranges[0, :TOE_COUNT].max() / (highest - lowest)
    return BeamFormula(k_m=k_m, scf=scf, difference=scf / k_m - 1)
