"""Sentences that several reports share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fatigue_fe.assessment.case import JointCase, LifeCase, allowable_damage
from fatigue_fe.assessment.shares import ConditionDamage, WaveSummary
from fatigue_fe.assessment.verdict.checks import Judged
from fatigue_fe.assessment.verdict.life_record import Life
from fatigue_fe.joint.limits import LEVELS
from fatigue_fe.joint.model import Misalignment
from fatigue_fe.joint.sites import READ_OUTS
from fatigue_fe.loads.model import Load
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.summary import Grid
from fatigue_fe.records import digits, life_digits
from fatigue_fe.reports.unconfirmed import of_life, unconfirmed

if TYPE_CHECKING:
    from fatigue_fe.studies.crack.study import Duration

NOT_SEEN = (
    "The level leaves out the kink, and what a section cannot show: porosity, lack of fusion or penetration, cracks, "
    "and how long an imperfection is."
)
OTHER_FLAWS = Note("Not checked", "Flaws inside the weld that the case does not give, and any end of the seam.")
FIXED_ENDS = Note(
    "Assumed",
    "The supports keep the plates from turning, and the result holds only then. With pinned ends a kink bends the seam "
    "about twice as much, and what passes here may fail.",
)
LOAD_ASSUMPTIONS = {
    "history": (
        "The history is rainflow counted after ASTM E1049, with no binning. What is left over counts as half cycles."
    ),
    "condition": "The cycle from one condition to the next counts only if it is given as one more condition.",
    "waves": "Each sea state is narrow-banded, with Rayleigh ranges. Whipping and springing are left out.",
}


def life_in_words(life: Life | Duration | Judged) -> str:
    """Write a life in years if it has them, or else in repeats of the load or in cycles, or as "endless"."""
    if life.cycles is None:
        return "endless"
    if life.years is not None:
        return f"{life_digits(life.years)} years"
    if life.repeats is not None:
        return f"{life_digits(life.repeats)} repeats of the load"
    return f"{life_digits(life.cycles)} cycles"


def condition_grid(conditions: list[ConditionDamage]) -> Grid:
    """Tabulate each loading condition's cycles, its Miner's sum and its share of the damage."""
    total = sum(one.damage for one in conditions) or 1
    rows = [
        [one.name, digits(one.counted_cycles, 3), digits(one.damage, 3), f"{100 * one.damage / total:.0f} %"]
        for one in conditions
    ]
    return Grid("Each condition, at the site that governs", ["Condition", "Cycles", "Miner's sum", "Share"], rows)


def load_assumptions(load: Load) -> list[str]:
    """List the assumptions that go with the forms of this load, and with its bending stress."""
    forms = dict.fromkeys([load.form, *(part.form for part in load.forms)])
    assumptions = [LOAD_ASSUMPTIONS[form] for form in forms if form in LOAD_ASSUMPTIONS]
    if load.bends:
        assumptions.append("The bending stress is added linearly, with the response of the joint to a pure moment.")
    return assumptions


def load_notes(life: Life, waves: WaveSummary | None, conditions: list[ConditionDamage]) -> list[str]:
    """List the notes on a variable load: its conditions, its Miner's sum and the Weibull fit to its waves."""
    notes = [LOAD_ASSUMPTIONS["condition"]] if len(conditions) > 1 else []
    if life.damage is not None:
        cycles = digits(life.counted_cycles)
        notes.append(f"Miner's sum is {digits(life.damage, 3)} for the {cycles} cycles of the load as given.")
    if waves is not None:
        notes.append(
            f"Waves: {digits(waves.mean_rate, 3)} cycles a second. "
            f"The Weibull fit, q = {digits(waves.weibull_scale, 3)} MPa "
            f"and h = {digits(waves.weibull_shape, 3)}, gives a sum of {digits(waves.weibull_damage, 3)}."
        )
    return notes


def model_assumptions(case: JointCase) -> list[str]:
    """List how the finite element model idealises the joint, and whether the load straightens it."""
    model = " ".join(filter(None, [case.joint.idealisation, *case.joint.not_covered[:1], case.joint.faces]))
    if case.straightens:
        return [model, "Equilibrium holds in the deformed shape."]
    return [model, "Displacements are small: the load does not straighten the joint."]


def joint_assumptions(case: JointCase) -> list[str]:
    """List every assumption behind a joint's S-N life: those of the model, the stress and the damage."""
    fatigue = case.fatigue
    assumptions = [
        *model_assumptions(case),
        f"The hot-spot stress is {READ_OUTS[case.analysis.read_out].formula}, with sharp toes and no imperfections.",
        "Cracks start at a toe or at a root, which is a slit with no contact. The throat stress is the force through "
        "the weld over its throat."
        if case.joint.has_roots
        else "Cracks start at a toe.",
        "3D effects and plasticity are not covered.",
        "No credit is taken for the misalignment that the FAT classes already allow for.",
    ]
    if case.analysis.notch:
        rounded = "each toe and root" if case.joint.has_roots else "each toe"
        assumptions.append(
            f"For the notch stress {rounded} is rounded to {case.toe_radius:g} mm, with no thickness correction."
        )
    if fatigue.treated:
        assumptions.append(f"The treatment of {', '.join(fatigue.treated_toes or ['every toe'])} follows IIW's rules.")
    return assumptions + fatigue_assumptions(case)


def fatigue_assumptions(case: JointCase | LifeCase) -> list[str]:
    """List the assumptions on mean stress, damage and load, and lastly the unconfirmed figures."""
    fatigue = case.fatigue
    high = fatigue.residual_stress == "high"
    return [
        "Residual stress is high, so the mean stress does not count."
        if high
        else f"Residual stress is {fatigue.residual_stress}, and IIW's mean stress factor applies.",
        f"Damage adds up by Miner's rule, and the life ends at a sum of {allowable_damage(fatigue, case.load):.3g}.",
        *load_assumptions(case.load),
        *([f"A toe's life uses at least {fatigue.least_scf:g} times the nominal range."] if fatigue.least_scf else []),
        unconfirmed(of_life(case)),
    ]


def sheet_notes(case: JointCase, is_kinked: bool = False) -> list[Note]:
    """List what every verdict on a joint takes for granted. With `is_kinked`, other kinks than the case's count."""
    notes = []
    if case.restraint == "fixed" and (is_kinked or case.shape.angle or case.shape.left_bow or case.shape.right_bow):
        notes.append(FIXED_ENDS)
    if case.quality.required and case.quality.required not in LEVELS:
        notes.append(Note("Left out", "IACS Rec. 47's other limits, as on undercut. Only the offset is held to it."))
    if case.fatigue.residual_stress != "high":
        notes.append(Note("Assumed", f"The residual stress is {case.fatigue.residual_stress}, which earns a credit."))
    return [*notes, OTHER_FLAWS]


def unmeasured(case: JointCase) -> list[Note]:
    """List the readings that a case of one seam does not give, and that are therefore taken as perfect."""
    given = {name for name in case.misalignment.model_fields_set if getattr(case.misalignment, name) is not None}
    lacking = []
    if case.joint.can_be_offset and not given & {"eccentricity", "heights"}:
        lacking.append("offset")
    if not case.joint.angle_is_design and not given & {"angle", "peaking", "left_bow", "right_bow", "heights"}:
        lacking.append("kink")
    if case.quality.required in LEVELS and case.joint.undercut is None and not case.imperfection:
        lacking.append("undercut")
    sentence = f"No {' or '.join(lacking)} is given, so the seam is taken to have none."
    notes = [Note("Not measured", sentence)] if lacking else []
    return notes + not_given(case, bool(case.misalignment.peaking), bool(case.joint.step))


def not_given(case: JointCase, has_a_gap: bool, has_unequal_plates: bool) -> list[Note]:
    """List what a reading needs to be understood, where the case leaves that to a default which may be too kind."""
    notes = []
    if has_a_gap and case.misalignment.straight_edge is None:
        notes.append(Note("Not given", f"The straight edge's length. The gap is taken as read {read_over(case)}."))
    if has_unequal_plates and "alignment" not in case.joint.model_fields_set:
        notes.append(Note("Not given", "What lines up by design. Unequal plates are taken as centred, not flush."))
    return notes


def measure_notes(case: JointCase, shape: Misalignment) -> list[str]:
    """Give a sentence on the misalignment that follows from the measures, unless the case gives the angle."""
    if case.misalignment.angle is not None:
        return []
    found = f"an offset of {shape.eccentricity:.2f} mm, a kink of {shape.angle:.2f}°"
    if shape.left_bow or shape.right_bow:
        found += f", and bows of {shape.left_bow:.2f} and {shape.right_bow:.2f} mm"
    return [f"The measures give {found}."]


def read_over(case: JointCase) -> str:
    """Say over what length a gap is read: under the case's straight edge, or else from support to support."""
    edge, (left, right) = case.misalignment.straight_edge, case.misalignment.reaches(case.joint)
    if edge is None:
        return f"from support to support ({left:g} + {right:g} mm)"
    article = "an" if f"{edge:g}".startswith("8") else "a"
    return f"under {article} {edge:g} mm straight edge" + (
        "" if left + right == edge else f", cut to {left:g} + {right:g} mm"
    )


def fairing_advice(case: JointCase, gap: float) -> str:
    """Give the sentence that says how far a kinked seam must be faired."""
    return f"The seam passes if it is faired to {faired_to(case, gap)}."


def faired_to(case: JointCase, gap: float) -> str:
    """Say between what a kinked seam must lie after fairing. Past straight, the same gap may fail."""
    side = "low" if case.shape.angle > 0 else "high"
    return f"{f'between straight and {gap:g} mm {side}' if gap else 'straight'}, {read_over(case)}"
