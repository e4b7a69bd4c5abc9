"""What is in doubt about a scan: the sections that were not seen, and the measures that the case gives otherwise."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.findings import Finding, finding, no_life, remark
from fatigue_fe.inputs.source import Source
from fatigue_fe.profiles.seam import Seam, Skip
from fatigue_fe.records import counted
from fatigue_fe.studies.inspection.records import Scanned
from fatigue_fe.studies.inspection.sections import as_case, gives_kink, scanned_kink

KINKS_DIFFER = 1.0, 3  # by more than so many degrees, and so many standard errors
OFFSETS_DIFFER = 0.5  # mm
SKIPPED, UNSEEN = "sections skipped", "sections not graded"  # the codes of findings
MOST_NAMED = 3  # positions, in one sentence


@dataclass(frozen=True)
class Rival:
    """A section as a case, with a measure from the other of two sources that disagree. The seam must last so too."""

    code: str
    sentence: str
    source: Source


def scan_findings(scanned: Scanned, case: JointCase, worst: int) -> Iterator[Finding]:
    """Yield the findings about a scan. `worst` is the index of the section that bears least."""
    seam, sections = scanned.seam, scanned.sections
    solved = sum(one.scf is not None for one in sections)
    yield from seam.scan.findings
    # Whatever was not seen could be the worst. An undercut past level B shortens the life too.
    for code, causes, cure in (
        (
            SKIPPED,
            _in_words(seam.skips, "could not be measured"),
            "Scan there again, or gauge the seam and type it in.",
        ),
        (
            UNSEEN,
            _in_words(_unseen(seam), "cannot be graded"),
            "Scan there again, clean and from another side, or gauge the seam and type it in.",
        ),
    ):
        for cause in causes:
            yield Finding(
                code, True, "{cause}. {cure}", {"cause": cause, "cure": cure}, no_life(True), case.requires_a_class
            )
    yield finding(
        "kink from the scan",
        not gives_kink(case),
        "The kink is the scan's own, {angle:.2f}° at the worst section, and so short a scan does not fix "
        "it. Give misalignment.peaking or angle.",
        angle=sections[worst].angle,
    )
    if solved < len(sections):
        sentence = f"Of {len(sections)} sections, the {solved} that could govern are solved. --exact solves all."
        yield remark("sections not solved", sentence)


def without_a_level(seam: Seam) -> list[str]:
    """List the causes for which a seam has no level of ISO 5817."""
    return [*_in_words(seam.skips, "could not be measured"), *_in_words(_unseen(seam), "cannot be graded")]


def rivals_of(scanned: Scanned, source: Source, case: JointCase, governing: int) -> Iterator[Rival]:
    """Yield the cases in which the scan's kink or the case's offset holds, where the two sources disagree."""
    beads, sections, shape, joint = scanned.seam.beads, scanned.sections, case.shape, case.joint
    of_bows = math.degrees(4 * (shape.left_bow / joint.left.length + shape.right_bow / joint.right.length))
    own = shape.angle + of_bows  # the kink between the plates' slopes at the weld
    differing = [
        place
        for place, bead in enumerate(beads)
        if gives_kink(case) and abs(bead.angle - own) > max(KINKS_DIFFER[0], KINKS_DIFFER[1] * bead.errors.angle)
    ]
    ends = [end(differing, key=lambda place: beads[place].angle) for end in (min, max)] if differing else []
    for place in dict.fromkeys(ends + [governing] * (governing in differing)):
        section = as_case(source, case, beads[place])
        stale = {
            key: None
            for key in ("misalignment.peaking", "misalignment.straight_edge")
            if section.value_of(key) is not None
        }
        sentence = (
            f"The scan shows a kink of {beads[place].angle:.2f}° at {sections[place].position:g} mm, and the case has "
            f"{own:.2f}° at the weld. The seam must last with either. Measure the kink again, over the whole plates."
        )
        yield Rival("kinks differ", sentence, section.changed(stale | scanned_kink(beads[place], of_bows)))
    largest = max(abs(one.eccentricity) for one in sections)
    if abs(shape.eccentricity) > largest + OFFSETS_DIFFER + 3 * (case.uncertainty.offset if case.uncertainty else 0):
        sentence = (
            f"The case has an offset of {shape.eccentricity:.2f} mm, and the scan shows at most {largest:.2f} mm. "
            "The seam must pass with either. If the case's was not measured on this seam, remove it."
        )
        gauged = as_case(source, case, beads[governing]).changed({"misalignment.eccentricity": shape.eccentricity})
        yield Rival("offsets differ", sentence, gauged)


def _unseen(seam: Seam) -> list[Skip]:
    return [Skip(one.position, bead.unseen) for one, bead in zip(seam.traces, seam.beads, strict=True) if bead.unseen]


def _in_words(skips: Iterable[Skip], fault: str) -> Iterator[str]:
    """Word each cause, with the number of its sections and the first places where they lie."""
    by_cause = defaultdict[str, list[Skip]](list)
    for skip in sorted(skips, key=lambda one: one.position):
        by_cause[skip.cause.rstrip(".")].append(skip)
    for cause, own in list(by_cause.items())[:10]:
        places = ", ".join(f"{one.position:g}" for one in own[:MOST_NAMED])
        more = " and elsewhere" if len(own) > MOST_NAMED else ""
        yield f"{counted(sum(one.count for one in own), 'section')} {fault}, at {places} mm{more}: {cause}"
