"""What `life` says."""

from collections.abc import Iterator

from fatigue_fe.assessment.life import LifeResult, LifeStudy
from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import Report
from fatigue_fe.output.summary import Advice, Grid, Summary, shown
from fatigue_fe.records import digits, life_digits
from fatigue_fe.reports.life_pictures import life_section
from fatigue_fe.reports.load_words import load_rows
from fatigue_fe.reports.particulars import curve_in_words, required_life
from fatigue_fe.reports.verdicts import LIFE_CHECKS, lasts, settle
from fatigue_fe.reports.wording import condition_grid, fatigue_assumptions, life_in_words, load_notes
from fatigue_fe.reports.working import damage_chapters, working


def summary(result: LifeResult) -> Summary:
    """Give the detail's life, its largest stress range and its strength, and each condition's damage."""
    life = result.life
    factor = shown(life.mean_stress_factor, 3)
    row = [digits(life.stress_range), digits(life.strength), factor, life_digits(life.cycles)]
    grid = Grid("At the detail", ["Largest range, MPa", "Strength, MPa", "Mean stress factor", "Cycles"], [row], ())
    notes = load_notes(life, result.waves, result.conditions)
    advice = settle(result.findings)
    if not (result.passed or advice):
        advice = [Advice("Lower the stress, or choose a detail of a higher class.")]
    return Summary(
        lasts("The detail", result.judged, life, result.input.fatigue.required),
        [grid, condition_grid(result.conditions)],
        [f"Life: {life_in_words(life)}, on {life.curve}.", *notes],
        to_do=advice,
        told=LIFE_CHECKS,
        utilisation=result.judged.utilisation,
    )


def report(study: LifeStudy) -> Report:
    """Build the report of a life that comes from the load and an S-N curve alone."""
    result = study.result
    sections = [*damage_chapters(study.lives), life_section(study.lives, result.waves, result.conditions)]
    assumptions = fatigue_assumptions(result.input)
    fatigue = result.input.fatigue
    particulars = {
        **load_rows(result.input.load, "nominal stress"),
        "Detail": f"SCF {fatigue.scf:g}; "
        + (f"{fatigue.thickness:g} mm thick" if fatigue.thickness else "thickness not given"),
        "S-N curve": curve_in_words(fatigue, result.life.curve),
        "Required": required_life(fatigue),
    }
    return Report(
        "Fatigue life of a detail",
        result,
        summary(result),
        sections,
        assumptions,
        particulars,
        working=working(study.lives, result.judged),
        notes=list(_assumed(study)),
    )


def _assumed(study: LifeStudy) -> Iterator[Note]:
    """Yield what the life of a detail takes for granted, where the case does not say."""
    case = study.result.input
    if case.fatigue.thickness is None:
        yield Note("Assumed", "The thickness is not given, and takes nothing off the strength. A thick plate has less.")
    if "scf" not in case.fatigue.model_fields_set:
        yield Note("Assumed", "No SCF is given. The class must then cover the detail's shape and its misalignment.")
    if any(part.history is not None for part in case.load.forms):
        yield Note("Assumed", "The record repeats for the whole life, and the detail never sees a larger cycle.")
