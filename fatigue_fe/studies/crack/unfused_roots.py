"""Whether the unfused roots of a cruciform break, while a crack somewhere else is judged.

Each root is a crack as it was welded, and often a larger one than the crack that was found.
"""

import math

import numpy as np

from fatigue_fe.findings import Finding, finding, no_life
from fatigue_fe.fracture.diagram import toughness_ratio
from fatigue_fe.joint import cracks
from fatigue_fe.studies.crack.fracture import DiagramPoints, FractureAssessment
from fatigue_fe.studies.crack.loaded import LoadedCrack


def root_points(check: FractureAssessment, factor: float = 1.0) -> DiagramPoints:
    """Place each unfused root in the diagram, under the peak load times `factor`.

    L_r is that of its throat. The residual stress has the K of a centre crack between the two toes.
    """
    crack = check.crack
    place, half_slits = cracks.at_roots(crack.shape.assessment.result.input.outlines()[0])
    throat, opening, sliding = crack.growth_rates.at_ends(crack.roots, factor)
    load_ratio = math.sqrt(2) * np.abs(throat) / check.line.yield_strength
    shares = half_slits / np.array([path.room for path in place.paths])
    secondary = check.residual_stress * np.sqrt(np.pi * half_slits / np.cos(np.pi * shares / 2))[:, None]
    ratio = toughness_ratio(np.hypot(opening, sliding), opening > 0, secondary, check.toughness, load_ratio)
    return DiagramPoints(load_ratio, ratio, check.line.limit(load_ratio))


def root_breaks(check: FractureAssessment, factor: float = 1.0) -> bool:
    """Tell whether the joint has an unfused root that lies outside the diagram, under the peak load times `factor`."""
    return bool(check.crack.roots.size) and root_points(check, factor).outside


def root_finding(check: FractureAssessment) -> Finding:
    """Make the doubt that an unfused root lies outside the diagram. It leaves no pass."""
    points = root_points(check)
    sentence = (
        "An unfused root is a crack too, and may break at the peak load: its K_r is {ratio:.2f}, against a limit of "
        "{limit:.2f}. Give the weld more penetration, or show a higher toughness or a lower fracture.residual_stress."
    )
    figures = dict(zip(("ratio", "limit"), points.worst[1:], strict=True))
    return Finding("root may break", points.outside, sentence, figures, no_life(points.outside), bars_pass=True)


def root_past(crack: LoadedCrack, toughness: float) -> Finding:
    """Make the doubt that the load alone takes an unfused root past crack.toughness. It leaves no life."""
    _, opening, sliding = crack.growth_rates.at_ends(crack.roots)
    highest = np.hypot(np.maximum(opening, 0), sliding).max()  # a root that is pressed shut can only slide
    sentence = "An unfused root is a crack too. At the highest load its K is {highest:.4g}, above crack.toughness."
    return finding("root may break", highest > toughness, sentence, no_life(highest > toughness), highest=highest)
