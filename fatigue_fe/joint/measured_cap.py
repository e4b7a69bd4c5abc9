"""A cap that is given as a measured profile: the arcs that draw it, and the thinnest section under it."""

import cmath
from collections.abc import Mapping, Sequence

import numpy as np

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint.outline import Cut, End, Sag, Segment, direction, polygon
from fatigue_fe.joint.sites import FACES, Site

Profile = Sequence[tuple[float, float]]  # points along and above the chord between the toes, in mm
FIRST_ARC = 1.0  # mm; the notch's rounding must fit on it
LEAST_SAG = 0.01  # of the thinner plate; a scan's noise gives less
SAG_SITES = tuple(
    Site(f"sag_{name}", "toe", description=f"The cap sags, and the {name} of the thinnest section", face=sign)
    for name, sign in FACES.items()
)


def profile_arcs(profile: Profile, left: complex, right: complex) -> list[Segment]:
    """Fit arcs to a measured cap, from its right toe to its left.

    Each arc runs through three points of a smooth curve. They are shortest at the toes.
    """
    from scipy.interpolate import Akima1DInterpolator

    along, above = np.array(profile).T
    width = float(np.ptp(along))
    half = np.geomspace(min(FIRST_ARC / width, 0.1), 0.42, 4)
    breaks = np.concatenate([[0], half, 1 - half[::-1], [1]])
    shares = np.sort(np.concatenate([breaks, (breaks[1:] + breaks[:-1]) / 2]))
    heights = Akima1DInterpolator((along - along[0]) / width, above, method="makima")(shares[1:-1])
    between = left + shares[1:-1] * (right - left) + 1j * direction(right - left) * heights
    points = [right, *between[::-1].tolist(), left]
    arcs = []
    for start, middle, end in zip(points[::2], points[1::2], points[2::2], strict=False):
        turn = 2 * cmath.phase((end - middle) / (middle - start))
        arcs.append(Segment(start, end, turn if abs(turn) > 1e-6 else 0.0, "cap"))
    return arcs


def sag_under(profile: Profile, chord: Segment, bottom: Sequence[Segment], ends: Mapping[str, End]) -> Sag:
    """Find the thinnest section among the places where a cap lies below the chord between its toes.

    It is taken from the measured points themselves, since the arcs can smooth a narrow groove away.
    """
    along, above = np.array(profile).T
    sagging = above < -LEAST_SAG * min(end.thickness for end in ends.values())
    if not sagging.any():
        return Sag(SAG_SITES, None)
    tops = (chord.points((along - along[0]) / np.ptp(along)) + 1j * chord.tangent(0) * above)[sagging]
    under = np.sort(polygon(bottom, 0.01))
    depths = tops.imag - np.interp(tops.real, under.real, under.imag)
    top, depth = complex(tops[depths.argmin()]), float(depths.min())
    if depth <= 0:
        raise InputError.about("joint.cap.profile", "sags through the whole plate. Give its heights in mm.")
    end = ends["right" if top.real > 0 else "left"]
    outward = end.heading(end.along(top.real))
    return Sag(SAG_SITES, Cut(end, top - 0.5j * depth, depth * abs(outward.real), outward))
