"""The assessment of one joint."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pydantic

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.damage.details import Method
from fatigue_fe.assessment.damage.lives import Lives, compute_lives
from fatigue_fe.assessment.damage.service import ServiceLoad
from fatigue_fe.assessment.shares import ConditionDamage, WaveSummary, condition_damages, wave_summary
from fatigue_fe.assessment.site_records import PoreResult, RootResult, SiteResults, ToeResult, site_rows
from fatigue_fe.assessment.stress.solve import SolvedJoint, solve_joint
from fatigue_fe.assessment.verdict.checks import Found, Judged, verdict
from fatigue_fe.assessment.verdict.life_record import Life, report_life
from fatigue_fe.assessment.verdict.not_checked import kink_not_judged, not_checked
from fatigue_fe.fe.elasticity import Field
from fatigue_fe.inputs.source import Source
from fatigue_fe.inputs.tabled import Tabled
from fatigue_fe.inputs.variants import Variants
from fatigue_fe.joint.model import Misalignment
from fatigue_fe.joint.sites import AT_ROOTS
from fatigue_fe.loads.counted_load import CountedLoad, count_loads
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.profiles.height_fit import HeightFit
from fatigue_fe.records import Check, Record


class BeamFormula(Record):
    """The code's k_m, as a ratio of ranges, beside the largest toe's stress concentration factor."""

    k_m: float
    scf: float
    difference: float  # (scf - k_m) / k_m


class Statics(Record):
    """How far the force and the moment in the plates are from those that the load means."""

    error: float  # as a share of the load's


class MeshSummary(Record):
    """The size of the final mesh."""

    elements: int
    order: int
    unknowns: int


class Remedy(Record):
    """A cure, assessed as `run` would with `set`."""

    name: str
    set: dict[str, float | str | None]  # None removes a key
    flags: str  # the same, for the command line
    life: Life  # with every doubt at its worst
    passed: bool
    findings: list[str]  # the codes of those that the joint did not have before
    judged_by: str | None = None  # the code of the doubt that sets its life, if one does
    fair_to: float | None = None  # of fairing the kink: the largest gap that is enough, in mm


class RunResult(Tabled):
    """The result of `run`. Stresses are in MPa, lengths in mm, and errors are shares of 1.

    Example: result.life.cycles, result.toes[result.critical_toe].hot_spot_range
    """

    command: str = "run"
    input: JointCase
    findings: list[Found]
    toes: dict[str, ToeResult]
    roots: dict[str, RootResult]
    pores: list[PoreResult]
    critical_toe: str
    life: Life
    judged: Judged
    hot_spot_life: Life
    notch_life: Life | None
    error: float
    statics: Statics
    notch_error: float | None
    root_error: float | None  # of the throat stress and the stress intensity
    buckling_stress: float | None  # nominal, so negative; None in bending, and for a tube
    beam_formula: BeamFormula | None
    waves: WaveSummary | None
    conditions: list[ConditionDamage]
    fabrication_limits: list[Check]
    misalignment: Misalignment  # as it was solved, however it was measured
    heights: HeightFit | None
    mesh: MeshSummary
    field_load: float  # the nominal stress that the stored field belongs to
    field_bending: float  # and its load.bending
    remedies: list[Remedy] = pydantic.Field(default_factory=list)  # where a check fails

    def _own_rows(self) -> list[dict[str, str | float | None]]:
        return site_rows(self.toes, self.roots, self.pores)


@dataclass(frozen=True)
class Assessment:
    """The result of `run`, with the lives and the solves that it came from."""

    result: RunResult
    lives: Lives
    solved: SolvedJoint

    @property
    def field(self) -> Field:
        """The stress field at the peak load, on the rounded outline if there is one."""
        return self.solved.solutions[-1].field_at(self.result.field_load, self.result.field_bending)


def assess(source: Source, counted_loads: Sequence[CountedLoad] = (), solved: SolvedJoint | None = None) -> Assessment:
    """Assess one joint, without its remedies. Its load and its solve may be handed in, from a case with the same."""
    case = source.parse(JointCase)
    case.outlines()  # refuse a bad joint before reading a long file
    return assess_case(
        case, counted_loads or count_loads(case.load, TableCache(source.folder), case.joint.ring), solved
    )


def assess_case(case: JointCase, counted_loads: Sequence[CountedLoad], solved: SolvedJoint | None) -> Assessment:
    """Assess a case whose load has been counted, and solve it unless its solve is handed in."""
    service = ServiceLoad(Variants(case), counted_loads)
    peak = service.peak
    shown = max((peak.highs, peak.bending_at_high), (peak.lows, peak.bending_at_low), key=lambda end: np.abs(end).sum())
    solved = solved or solve_joint(case, service.span)
    response, space = solved.response, solved.solutions[-1].fields[0].space
    lives = compute_lives(service, response)
    life, sites, outcome = report_life(lives), SiteResults(lives, solved), verdict(lives)
    judges_kink = case.fatigue.required or case.requires_a_class or case.joint.angle_is_design
    hides_kink = case.quality.required and case.shape.angle and not judges_kink
    result = RunResult(
        input=case,
        toes=sites.toes(),
        roots=sites.roots(),
        pores=sites.pores(),
        critical_toe=sites.critical_toe(Method(life.method)),
        life=life,
        hot_spot_life=report_life(lives, Method.HOT_SPOT),
        notch_life=report_life(lives, Method.NOTCH) if case.analysis.notch else None,
        error=response.error("hot_spot")[0],
        statics=Statics(error=max(one.statics_error for one in solved.solutions)),
        notch_error=response.error("notch")[0] if case.analysis.notch else None,
        root_error=response.error(*AT_ROOTS)[0] if case.joint.has_roots else None,
        buckling_stress=-1 / response.inverse_buckling_stress[0] if case.buckles_as_beam else None,
        beam_formula=_beam_formula(case, lives),
        waves=wave_summary(lives),
        fabrication_limits=case.joint.fabrication_limits(case.shape.eccentricity),
        misalignment=case.shape,
        heights=case.surveyed.fit if case.surveyed else None,
        mesh=MeshSummary(elements=len(space.elements), order=space.order, unknowns=space.unknowns),
        field_load=shown[0].item(),
        field_bending=shown[1].item(),
        conditions=condition_damages(lives),
        judged=outcome.judged,
        not_checked=not_checked(one.code for one in outcome.findings) + ([kink_not_judged()] if hides_kink else []),
        findings=outcome.findings,
        warnings=outcome.warnings,
        checks=outcome.checks,
        tables=service.tables,
    )
    return Assessment(result, lives, solved)


def formula_stress(case: JointCase, load: float) -> float | None:
    """Give the code's k_m times a nominal stress. There is none with load.bending, or for a kink pulled into grips."""
    if case.load.bends or (case.support == "gripped" and case.straightens and case.shape.angle):
        return None
    strain = load / case.material.plate_modulus if case.straightens else 0.0
    k_m = case.joint.magnification(case.shape, case.support, strain)
    return None if k_m is None else k_m * load


def _beam_formula(case: JointCase, lives: Lives) -> BeamFormula | None:
    lowest, highest = lives.service.ends[0]
    at_lowest, at_highest = formula_stress(case, lowest), formula_stress(case, highest)
    if at_lowest is None or at_highest is None or at_highest <= at_lowest:
        return None
    faces = [place for place, reading in enumerate(lives.response.readings) if reading.site.kind == "face"]
    # The formula is for the worse side, whether or not it has a toe.
    largest = np.ptp(lives.stresses.ends[0, lives.response.indices_of("hot_spot") + faces], axis=1).max()
    k_m, scf = (at_highest - at_lowest) / (highest - lowest), largest / (highest - lowest)
    return BeamFormula(k_m=k_m, scf=scf, difference=scf / k_m - 1)
