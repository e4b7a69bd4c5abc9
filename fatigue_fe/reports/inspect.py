"""What `inspect` says."""

from dataclasses import replace

from fatigue_fe.assessment.verdict.nominal_class import NOMINAL_CLASS
from fatigue_fe.joint.limits import LEVELS, THIN, WEIGHED, Rule
from fatigue_fe.output.page import Chapter, Picture, Report
from fatigue_fe.output.summary import Advice, Grid, Summary, shown, utilisation_of
from fatigue_fe.profiles.plate import FILTER
from fatigue_fe.profiles.readings import GLINT
from fatigue_fe.records import counted, rounded_down
from fatigue_fe.reports import run
from fatigue_fe.reports.drawing import joint_drawing
from fatigue_fe.reports.joint_pictures import joint_sections, sheet_picture
from fatigue_fe.reports.life_pictures import life_section
from fatigue_fe.reports.particulars import of_joint, past_limits, weld_in_words
from fatigue_fe.reports.scan_pictures import map_picture, measures_picture, section_picture
from fatigue_fe.reports.supports import notes_of_a_seam
from fatigue_fe.reports.verdicts import to_do
from fatigue_fe.reports.wording import (
    NOT_SEEN,
    fairing_advice,
    joint_assumptions,
    measure_notes,
    sheet_notes,
)
from fatigue_fe.reports.working import damage_chapters, working
from fatigue_fe.studies.inspection.records import Inspection, InspectResult, LoadedResult, ScanFrame, ScannedSection
from fatigue_fe.studies.inspection.sections import gives_kink


def level_in_words(result: InspectResult) -> str:
    """Say which quality level of ISO 5817 the seam meets, or that it is too thin to be graded."""
    if result.input.joint.thinner <= THIN:
        return "Not graded"
    if result.level_seen and not result.level:
        return f"No level, since a part of the seam was not seen. The rest meets ISO 5817 level {result.level_seen}"
    return f"The seam meets ISO 5817 level {result.level}" if result.level else "No level of ISO 5817 is met"


def summary(result: InspectResult) -> Summary:
    """Give the seam's quality level, the range that it bears and its measures, and its life if it has a load."""
    level = level_in_words(result)
    life = result.class_life
    nominal_class = rounded_down(result.nominal_class)
    verdict = f"{level}. The seam bears a nominal range of {nominal_class} MPa for 2 000 000 cycles."
    notes = [f"That range is from zero, and is set by {life.place}, by the {life.basis} on {life.curve}.", NOT_SEEN]
    grids = [_measure_grid(result)]
    worst = result.worst
    if worst and result.sections:
        measured = f"{counted(result.sections, 'section')} measured, and {result.solved} solved."
        notes.insert(0, f"{measured} The worst is at {worst.position:.1f} mm.")
        notes += _scan_notes(result.scan) if result.scan else []
        grids.append(_worst_grid(worst))
    case, sets_level = result.input, _what_sets_the_level(result)
    if not isinstance(result, LoadedResult):
        notes += measure_notes(case, result.misalignment)
        notes += [] if result.fair_to is None else [fairing_advice(case, result.fair_to)]
        advice = to_do(case, result.checks, result.findings, [], result.fair_to) + sets_level
        past, share = past_limits(case, result.fabrication_limits), utilisation_of(result.checks)
        verdict += f" It must bear {case.quality.nominal_class:g} MPa." if case.quality.nominal_class else ""
        return Summary(verdict, grids, notes, past_limits=past, to_do=advice, told=[NOMINAL_CLASS], utilisation=share)
    loaded = run.summary(result)
    if result.position is not None:
        notes.append(f"The life is that of the section at {result.position:.1f} mm.")
    return replace(
        loaded,
        verdict=f"{level}. {loaded.verdict}",
        grids=grids + loaded.grids,
        notes=[verdict.removeprefix(f"{level}. "), *notes, *loaded.notes],
        to_do=to_do(case, result.checks, result.findings, result.remedies, result.fair_to) + sets_level,
    )


def _what_sets_the_level(result: InspectResult) -> list[Advice]:
    """Name the measures that keep a seam from the next better level."""
    level = result.level or result.level_seen
    names = [one.name for one in result.measures if LEVELS[0] in one.limits and one.level == level]
    if level == LEVELS[0] or not names or result.input.joint.thinner <= THIN:
        return []
    outcome = f"Level {level} is set by" if level else "No level allows"
    return [Advice(f"{outcome}: {', '.join(names)}.")]


def _scan_notes(scan: ScanFrame) -> list[str]:
    return [
        f"The scan was turned by {scan.turned:.1f}°, and tilted by {scan.tilted_across:.1f}° across the seam and "
        f"{scan.tilted_along:.1f}° along it. Its sections are taken square to the seam.",
        f"Left out: {counted(scan.no_reading, 'point')} with no reading, and {counted(scan.glints, 'glint')} over "
        f"{GLINT:g} mm off the readings beside it.",
        f"Toes and flanks are found after a Gaussian filter of σ = {FILTER:g} mm.",
        "The root, the thicknesses and the lengths were not scanned, and are taken from the case.",
    ]


def _measure_grid(result: InspectResult) -> Grid:
    rules: list[Rule] = [*LEVELS] if result.input.is_tube else [*LEVELS, "iacs", "iacs-other"]
    rows, worst_first = [], [None, *reversed(LEVELS)]  # since a first sheet may have room for only some
    for one in sorted(
        result.measures, key=lambda one: worst_first.index(one.level if LEVELS[0] in one.limits else "B")
    ):
        places, unit = (0, "°") if one.unit == "deg" else (2, " mm")
        error = f" ± {WEIGHED * one.uncertainty:.{places}f}" if round(WEIGHED * one.uncertainty, places) else ""
        found = f"{one.value:.{places}f}{error}{unit}"
        level = (one.level or "none") + (", borderline" if one.borderline else "")
        limits = [f"{one.limits[rule]:.3g}" if rule in one.limits else "" for rule in rules]
        is_typed = result.sections and one.name.startswith("root")
        rows.append(
            [
                one.name.capitalize() + (", as typed and not scanned" if is_typed else ""),
                found,
                level if LEVELS[0] in one.limits else "",
                *limits,
            ]
        )
    header = ["Measure", "Size", "Level", "Limit B", "C", "D", "IACS, strength", "IACS, other"][: 3 + len(rules)]
    return Grid("Each measure, where it is worst" if result.sections else "The measures", header, rows, (0, 2))


def _worst_grid(worst: ScannedSection) -> Grid:
    sizes = (f"{size:.2f}" for size in (worst.eccentricity, worst.width, worst.height))
    flanks = f"{worst.flank_angles.left:.0f} and {worst.flank_angles.right:.0f}"
    row = [*sizes, flanks, shown(worst.scf, 3), shown(worst.notch_factor, 3)]
    header = ["Offset, mm", "Width, mm", "Height, mm", "Flanks, °", "SCF", "Notch factor"]
    return Grid("The worst section", header, [row], ())


def report(inspection: Inspection) -> Report:
    """Build the report of an inspection, with the pictures of the scan if there is one."""
    result, scanned = inspection.result, inspection.scanned
    sections = []
    if scanned:
        pictures = map_picture(scanned, inspection.worst), measures_picture(scanned)
        sections.append(Chapter("The scan", [*pictures, section_picture(scanned, inspection.worst)]))
    sections += joint_sections(inspection.assessment)
    if isinstance(result, LoadedResult):
        sections.append(life_section(inspection.assessment.lives, result.waves, result.conditions))
    assumptions = joint_assumptions(inspection.assessment.result.input)
    particulars = of_joint(result.input, result.class_life.curve)
    if not isinstance(result, LoadedResult):
        particulars["Load"] = "none given"
    if scanned and result.worst:
        worst, is_typed = result.worst, gives_kink(result.input)
        gauged = {"Alignment", "Offset", "Hi-lo"} | (set() if is_typed else {"Gap", "Bows"})
        particulars = {name: text for name, text in particulars.items() if name not in gauged}
        particulars["Weld"] = weld_in_words(result.input.joint, is_scanned=True)
        particulars["Scan"] = (
            f"{counted(result.sections or 0, 'section')}. The worst is at {worst.position:.1f} mm, with an offset of "
            f"{abs(worst.eccentricity):.2f} mm" + ("" if is_typed else f" and a kink of {abs(worst.angle):.2f}°")
        )
    kind = f"Inspection of a {result.input.joint.noun}"
    is_loaded, lives, said = isinstance(result, LoadedResult), inspection.assessment.lives, summary(result)
    picture = sheet_picture(inspection.assessment, is_loaded)
    sums = working(lives, inspection.assessment.result.judged)
    if not is_loaded:  # the sums prove the range that it bears, and the life in them is only the class's 2 000 000
        if doubt := inspection.assessment.result.judged.by:
            said = replace(said, verdict=f"{said.verdict} That allows for a doubt ({doubt}).")
        sums = replace(sums, rows=[["Life at that range", *row[1:]] if row[0] == "Life" else row for row in sums.rows])
        borne = [
            "Range that it bears",
            "for 2 000 000 cycles" * (not result.input.is_tube),
            f"{rounded_down(result.nominal_class)} MPa",
        ]
        sums = replace(sums, rows=[*sums.rows[:-1], borne])
    is_by_level = result.input.quality.required is not None  # so the table of measures needs the picture's room
    return Report(
        kind,
        result,
        said,
        (damage_chapters(lives) if is_loaded else []) + sections,
        assumptions,
        particulars,
        lead=[picture] if is_by_level else [],
        picture=None if is_by_level else picture,
        working=sums,
        table=said.grids[0],
        notes=sheet_notes(result.input) if scanned else notes_of_a_seam(result.input),
    )


def picture(result: InspectResult) -> Picture | None:
    """Draw the joint, if it has a load and was not scanned."""
    return joint_drawing(result.input) if isinstance(result, LoadedResult) and result.worst is None else None
