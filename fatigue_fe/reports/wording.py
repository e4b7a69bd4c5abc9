"""Sentences that several reports share."""

from __future__ import annotations

from fatigue_fe.assessment.case import JointCase, LifeCase
from fatigue_fe.assessment.verdict import Life, WaveSummary
from fatigue_fe.records import digits

METHODS = {"hot_spot": "hot-spot", "notch": "notch"}


LOAD_ASSUMPTIONS = {
    "history": (
        "The history is rainflow counted after ASTM E1049, with no binning. What is left over counts as half cycles."
    ),
    "waves": "Each sea state is narrow-banded, with Rayleigh ranges. Whipping and springing are left out.",
}


def life_in_words(life: Life) -> str:
    if life.cycles is None:
        return "endless"
    if life.years is not None:
        return f"{digits(life.years, 3)} years"
    return (
        f"{digits(life.cycles, 3)} cycles" if life.repeats is None else f"{digits(life.repeats, 3)} repeats of the load"
    )


def load_notes(life: Life, waves: WaveSummary | None) -> list[str]:
    notes = []
    if life.damage is not None:
        notes.append(
            f"Miner's sum is {digits(life.damage, 3)} for the {digits(life.counted_cycles)} cycles of the "
            "load as given."
        )
    if waves is not None:
        notes.append(
            f"Waves: {digits(waves.mean_rate, 3)} cycles a second. "
            f"The Weibull fit, q = {digits(waves.weibull_scale, 3)} MPa "
            f"and h = {digits(waves.weibull_shape, 3)}, gives a sum of {digits(waves.weibull_damage, 3)}."
        )
    return notes


def joint_assumptions(case: JointCase) -> list[str]:
    assumptions = [
        "Plane strain and linear elastic: a wide plate, with the same section all along the weld.",
        "Equilibrium holds in the deformed shape."
        if case.straightens
        else "Displacements are small: the load does not straighten the joint.",
        "The hot-spot stress is 1.67 σ(0.4t) − 0.67 σ(1.0t), with sharp toes and no imperfections.",
        "Cracks start at a toe of a fully penetrated weld. Root cracks, 3D effects and plasticity are not covered.",
        "No credit is taken for the misalignment that the FAT classes already allow for.",
    ]
    if case.analysis.notch:
        assumptions.append(
            f"For the notch stress each toe is rounded to {case.toe_radius:g} mm, with no thickness correction."
        )
    return assumptions + fatigue_assumptions(case)


def fatigue_assumptions(case: JointCase | LifeCase) -> list[str]:
    fatigue = case.fatigue
    high = fatigue.residual_stress == "high"
    return [
        "Residual stress is high, so the mean stress does not count."
        if high
        else f"Residual stress is {fatigue.residual_stress}, and IIW's mean stress factor applies.",
        f"Damage adds up by Miner's rule, and the life ends at a sum of {fatigue.allowable_damage:g}.",
        *([LOAD_ASSUMPTIONS[case.load.form]] if case.load.form in LOAD_ASSUMPTIONS else []),
        "The standards' figures have not been checked against the printed editions. The edition in force governs.",
    ]
