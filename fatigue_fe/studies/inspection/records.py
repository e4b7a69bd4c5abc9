"""What `inspect` finds."""

from dataclasses import dataclass

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.run import Assessment, RunResult
from fatigue_fe.assessment.verdict.checks import Found, Judged
from fatigue_fe.assessment.verdict.life_record import Life
from fatigue_fe.inputs.tabled import Tabled
from fatigue_fe.joint.limits import GradedMeasure, Rule
from fatigue_fe.joint.model import Misalignment
from fatigue_fe.profiles.seam import Seam
from fatigue_fe.records import Check, Record


class Grade(Record):
    """One measure at the place where it is worst, with its limits and its level."""

    name: str
    value: float
    unit: str
    limits: dict[Rule, float]
    level: Rule | None  # None where it meets none, or ISO 5817 does not grade it
    borderline: bool = False  # whether another filter could change that level
    uncertainty: float = 0.0  # one standard error. The level is that of the value with two of them added


class Sides(Record):
    """One measure at the left and at the right toe."""

    left: float
    right: float


class ScannedSection(Record):
    """One section of a scan, in mm and degrees. Its stresses are None if it was not solved."""

    position: float
    eccentricity: float
    angle: float  # as scanned
    width: float
    height: float
    flank_angles: Sides
    undercuts: Sides
    level: Rule | None  # None also where too little of it was seen
    eccentricity_uncertainty: float = 0.0  # one standard error
    scf: float | None = None
    notch_factor: float | None = None  # the largest notch stress over the nominal one
    nominal_class: float | None = None
    cycles: float | None = None  # under the case's load, also None where they are endless


class ScanFrame(Record):
    """How a scan lay against its seam, in degrees, and how many of its points were not used."""

    turned: float  # about the plates' normal, from the nearest axis
    tilted_along: float
    tilted_across: float  # at the median section
    no_reading: int
    glints: int


class InspectResult(Tabled):
    """The result of `inspect`, in mm, degrees and MPa. With a load it is a RunResult too.

    Example: result.level, result.nominal_class
    """

    command: str = "inspect"
    input: JointCase
    findings: list[Found]
    judged: Judged | None = None  # None with no load
    level: Rule | None
    level_seen: Rule | None = None  # of those sections of a scan that could be graded
    measures: list[Grade]
    nominal_class: float  # MPa
    class_life: Life  # where, and on which curve, that range lasts 2e6 cycles
    fabrication_limits: list[Check]
    misalignment: Misalignment
    fair_to: float | None = None  # of a seam that fails by its kink: the largest gap that is enough, in mm
    sections: int | None = None  # of a scan, that were measured
    skipped: int | None = None
    solved: int | None = None
    worst: ScannedSection | None = None
    scan: ScanFrame | None = None


class LoadedResult(InspectResult, RunResult):
    """The result of `inspect` with a load. It has all that `run` gives; of a scan, for the shortest-lived section."""

    command: str = "inspect"
    judged: Judged
    position: float | None = None  # of that section


@dataclass(frozen=True)
class Scanned:
    """A scan's sections, measured and solved, with the indices of those that may govern."""

    seam: Seam
    sections: list[ScannedSection]
    measures: list[GradedMeasure]
    weakest: list[int]  # one of which bears the least stress, once its measures' errors are weighed
    shortest: list[int]  # one of which has the shortest life under the case's load


@dataclass(frozen=True)
class Inspection:
    """The result of `inspect`, with what its report needs to draw."""

    result: InspectResult
    assessment: Assessment  # under the case's load, or else at its class
    scanned: Scanned | None = None
    worst: int = 0  # the index of the section that bears the least stress
    worst_case: JointCase | None = None
