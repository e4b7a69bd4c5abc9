"""Whether the unfused roots of a cruciform break, while a crack somewhere else is judged.

Each root is a crack as it was welded, and often a larger one than the crack that was found.
"""

import math

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.run import Assessment
from fatigue_fe.findings import Finding, finding, no_life
from fatigue_fe.fracture.diagram import toughness_ratio
from fatigue_fe.joint import cracks
from fatigue_fe.joint.sites import Measure, Reading
from fatigue_fe.studies.crack.fracture import DiagramPoints, FractureAssessment


def root_points(check: FractureAssessment, factor: float = 1.0) -> DiagramPoints:
    """Place each unfused root in the diagram, under the peak load times `factor`.

    L_r is that of its throat. The residual stress has the K of a centre crack between the two toes.
    """
    assessment = check.crack.shape.assessment
    place, half_slits = cracks.at_roots(assessment.result.input.outlines()[0])
    throat, opening, sliding = (factor * _at_peak(assessment, one) for one in ("throat", "opening", "sliding"))
    load_ratio = math.sqrt(2) * np.abs(throat) / check.line.yield_strength
    shares = half_slits / np.array([path.room for path in place.paths])
    secondary = check.residual_stress * np.sqrt(np.pi * half_slits / np.cos(np.pi * shares / 2))[:, None]
    ratio = toughness_ratio(np.hypot(opening, sliding), opening > 0, secondary, check.toughness, load_ratio)
    return DiagramPoints(load_ratio, ratio, check.line.limit(load_ratio))


def root_finding(check: FractureAssessment) -> Finding:
    """Make the doubt that an unfused root lies outside the diagram. It leaves no pass."""
    points = root_points(check)
    sentence = (
        "An unfused root is a crack too, and may break at the peak load: its K_r is {ratio:.2f}, against a limit of "
        "{limit:.2f}. Give the weld more penetration, or show a higher toughness or a lower fracture.residual_stress."
    )
    figures = dict(zip(("ratio", "limit"), points.worst[1:], strict=True))
    return Finding("root may break", points.outside, sentence, figures, no_life(points.outside), bars_pass=True)


def root_past(assessment: Assessment, toughness: float) -> Finding:
    """Make the doubt that the load alone takes an unfused root past crack.toughness. It leaves no life."""
    opening, sliding = _at_peak(assessment, "opening"), _at_peak(assessment, "sliding")
    highest = np.hypot(np.maximum(opening, 0), sliding).max()  # a root that is pressed shut can only slide
    sentence = "An unfused root is a crack too. At the highest load its K is {highest:.4g}, above crack.toughness."
    return finding("root may break", highest > toughness, sentence, no_life(highest > toughness), highest=highest)


def _at_peak(assessment: Assessment, measure: Measure) -> Floats:
    """Give one measure of each root at each end of the peak load, (root, load), in the order of `cracks.at_roots`."""
    lives, (place, _) = assessment.lives, cracks.at_roots(assessment.result.input.outlines()[0])
    indices = [lives.response.readings.index(Reading(path.site, measure)) for path in place.paths]
    return lives.response.at_ends(lives.service.highest_loads)[0, indices].reshape(len(indices), -1)
