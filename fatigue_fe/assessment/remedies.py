"""What would save a joint that fails."""

import math
from collections.abc import Iterator
from dataclasses import replace

from fatigue_fe.assessment.case import JointCase, as_fitted
from fatigue_fe.assessment.fairing import gap_to_fair_to
from fatigue_fe.assessment.run import Assessment, Remedy, RunResult, assess
from fatigue_fe.assessment.verdict.life_record import Life
from fatigue_fe.fatigue.treatments import suits_thickness
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.inputs.source import Source
from fatigue_fe.joint.model import TOES, Cure
from fatigue_fe.progress import listener

TREATMENTS = {"ground": "Grind the toes", "tig": "TIG dress the toes", "hfmi": "Peen the toes (HFMI)"}
FAIR = "Fair the kink"
LEAST_GAIN = 1.01  # on the life; less is within the error of two solves


def find_remedies(source: Source, failing: Assessment) -> list[Remedy]:
    """Assess each cure alone, the longest life first.

    One that cannot be built, or that buckles, is left out. So is one that neither passes nor lengthens the judged life.
    """
    cures, remedies = list(_cures(failing.result.input)), []
    known = {found.code for found in failing.result.findings}
    for done, (name, changes) in enumerate(cures):
        listener.get()("Remedies", done, len(cures))
        same_joint = failing.solved if "fatigue.treatment" in changes else None
        fitted = replace(source, noted=failing.result.input.noted) if "misalignment.heights" in changes else source
        try:
            cured = assess(fitted.changed(changes), failing.lives.service.counted_loads, same_joint)
        except FatigueError:
            continue
        if not (cured.result.passed or _cycles(cured.result) > LEAST_GAIN * _cycles(failing.result)):
            continue
        flags = " ".join(f"--set {key}={_as_typed(value)}" for key, value in changes.items())
        life, passed = _life_at_worst(cured.result), cured.result.passed
        findings = [found.code for found in cured.result.findings if found.overturns or found.code not in known]
        doubt = cured.result.judged.by
        remedy = Remedy(
            name=name, set=changes, flags=flags, life=life, passed=passed, findings=findings, judged_by=doubt
        )
        remedies.append(remedy.changed(fair_to=gap_to_fair_to(source, failing)) if name == FAIR and passed else remedy)
    return sorted(remedies, key=lambda remedy: -math.inf if remedy.life.cycles is None else -remedy.life.cycles)


def _cycles(result: RunResult) -> float:
    return math.inf if result.judged.cycles is None else result.judged.cycles


def _as_typed(value: float | str | None) -> str:
    return f"{value:.12g}" if isinstance(value, float | int) else value or ""


def _life_at_worst(cured: RunResult) -> Life:
    if cured.judged.by is None:
        return cured.life
    return cured.life.changed(cycles=cured.judged.cycles, repeats=cured.judged.repeats, years=cured.judged.years)


def _cures(case: JointCase) -> Iterator[Cure]:
    shape, measures = case.shape, case.misalignment
    fitted = as_fitted(case) if measures.heights else {}
    if shape.angle and not case.joint.angle_is_design:
        key = "misalignment.angle" if measures.peaking is None else "misalignment.peaking"
        yield FAIR, fitted | {key: 0}
    if shape.left_bow or shape.right_bow:
        yield "Fair the bowed plates", fitted | {"misalignment.left_bow": 0, "misalignment.right_bow": 0}
    if shape.eccentricity:
        yield "Halve the offset", fitted | {"misalignment.eccentricity": shape.eccentricity / 2}
    if case.joint.undercut:
        yield "Repair the undercut", {"joint.undercut": 0}
    yield from case.joint.cures()
    if not (case.fatigue.required or case.requires_a_class):  # a treatment does not change a quality level
        return
    treatable = case.fatigue.treated_toes or TOES
    toes = [toe for toe in case.outlines()[0].toes if toe.name in treatable and not case.is_one_sided(toe.site)]
    for treatment, name in TREATMENTS.items():
        if treatment != case.fatigue.treatment and any(suits_thickness(treatment, toe.thickness) for toe in toes):
            yield name, {"fatigue.treatment": treatment}


def with_remedies(source: Source, assessment: Assessment) -> Assessment:
    """Add the remedies to an assessment that fails."""
    if assessment.result.passed or assessment.result.input.crack:  # none of them mends a crack
        return assessment
    result = assessment.result.model_copy(update={"remedies": find_remedies(source, assessment)})
    return Assessment(result, assessment.lives, assessment.solved)
