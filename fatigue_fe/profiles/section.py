"""One scanned section, from its readings to its bead. Toes that look wrong get a second look. Lengths are in mm."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from fatigue_fe.arrays import Complexes
from fatigue_fe.profiles.bead import CURL, LEAST_BEAD, ScannedBead, between_plates
from fatigue_fe.profiles.plate import LEAST_PLATE, PITCH, PLATE, NoSeamError, Surface
from fatigue_fe.profiles.readings import median, noise_of, without_glints

FEWEST_POINTS = 40  # in a section
NOISIEST = 0.1  # the standard error of one reading
WIDE = 70  # a section that is wider is tried again, near its weld alone
LEAST_FLANK = 6  # degrees, of a cap that stands above its plates
NEAR_PLATE = (12, 8)  # of each plate, that is measured again where one curls up
CURL_ERROR = 0.06  # that a straight line through such a plate adds to each standard error
LEAST_CROWN = 0.3  # high, that shows both toes beside a step
HIDDEN_SAG = 0.5  # beside a larger step, a sag of that depth can lie level with the lower plate
WIDEST_CAP = 60  # how far from a toe with no such flank the real toe is sought
UNEVEN = 0.02  # the most that nine tenths of a plate lie off its arc there
TOO_FEW = "it has too few readings"
CURLED = "a plate curls up toward the weld, so that its toe cannot be found"
NO_CROWN = "the weld has no crown beside its offset, so a sag cannot be told from the lower plate"
FLAT_TOP = "one toe has no flank, and the surface has a step further out. That may be the top of a wide, flat cap"


def measure_bead(points: Complexes) -> ScannedBead:
    """Find the plates and the toes in one section, and measure the bead between them.

    The points are across + i·height, from left to right. Raise NoSeamError if they show no seam.
    """
    if len(points) < FEWEST_POINTS or np.ptp(points.real) < 2 * (PLATE[0] + LEAST_PLATE):
        raise NoSeamError(TOO_FEW)
    kept = without_glints(points)
    edge = max(len(kept) // 10, 5)
    first, last = (complex(median(part.real), median(part.imag)) for part in (kept[:edge], kept[-edge:]))
    if last.real - first.real < PLATE[0] + LEAST_PLATE:
        raise NoSeamError(TOO_FEW)
    rough = (last - first) / abs(last - first)
    level = np.sort((kept - first) / rough)
    if (noise := noise_of(level)) > NOISIEST or len(kept) < 0.7 * len(points):
        raise NoSeamError(f"its readings scatter by more than {NOISIEST} mm")
    surface = Surface.of(level, noise)
    try:
        bead = between_plates(surface)
    except NoSeamError:
        if np.ptp(surface.x) < WIDE:
            raise
        bead = between_plates(_near_the_weld(surface))  # far from it, bowed plates lie off any one line
    if np.ptp(surface.x) >= WIDE and min(bead.flanks) < LEAST_FLANK and bead.height > 2 * LEAST_BEAD:
        with suppress(NoSeamError):  # a stretch of bowed plate may have been taken for a flank
            near = between_plates(_near_the_weld(surface))
            bead = near if min(near.flanks) > LEAST_FLANK else bead
    if (toes := _toes_further_in(surface, bead)) is not None:
        bead = _past_the_curl(surface, bead, toes)
    if not bead.unseen and bead.height < LEAST_CROWN and bead.sagging < HIDDEN_SAG < abs(bead.step):
        bead = replace(bead, unseen=NO_CROWN)
    if not bead.unseen and min(bead.flanks) < LEAST_FLANK and _has_a_flat_top(surface, bead):
        bead = replace(bead, unseen=FLAT_TOP)
    return replace(bead, dropped=len(points) - len(kept), origin=first + rough * bead.origin, tilt=rough * bead.tilt)


def _toes_further_in(surface: Surface, bead: ScannedBead) -> list[float] | None:
    """Find where the cap really starts, if a plate that curls up to it was taken for its flank. Else give None.

    Such a flank is nearly level, and a much steeper one follows it, up to the crest.
    """
    if min(bead.flanks) >= CURL:
        return None
    toes = [toe.real for toe in bead.scanned_toes]
    found, between = list(toes), slice(*map(surface.index_of, toes))
    for side, inward in enumerate((1, -1)):
        x, heights = surface.x[between][::inward], surface.smooth[between][::inward]
        run = round(1 / PITCH)
        slopes = np.degrees(np.arctan(np.abs(heights[run:] - heights[:-run])))  # over 1 mm
        steep = np.flatnonzero(slopes > 2 * max(bead.flanks[side], 0) + CURL) + run // 2
        if bead.flanks[side] < CURL and len(steep) and PITCH * steep[0] > PLATE[0]:
            goes_on_up = heights[steep[0] :].max() > heights[: steep[0]].max() + 2 * LEAST_BEAD
            found[side] = float(x[steep[0]]) if goes_on_up else toes[side]
    return found if found != toes else None


def _past_the_curl(surface: Surface, first: ScannedBead, toes: list[float]) -> ScannedBead:
    """Measure again near these toes, with so little of each plate that it is nearly straight.

    If that finds no sound toes, or quite another offset, the first measurement stands and is not graded.
    """
    x = surface.readings.real
    for beside in NEAR_PLATE:
        with suppress(NoSeamError):
            near = surface.readings[(x > toes[0] - beside) & (x < toes[1] + beside)]
            bead = between_plates(Surface.of(near, surface.noise))
            if _toes_further_in(surface, bead) is None and abs(bead.step) > abs(first.step) - LEAST_BEAD:
                errors = replace(bead.errors, step=bead.errors.step + CURL_ERROR, depth=bead.errors.depth + CURL_ERROR)
                undercuts = max(bead.undercuts[0], first.undercuts[0]), max(bead.undercuts[1], first.undercuts[1])
                return replace(bead, errors=errors, undercuts=undercuts)
    return replace(first, unseen=CURLED)


def _has_a_flat_top(surface: Surface, bead: ScannedBead) -> bool:
    """Tell whether what was taken for a plate may be the flat top of the cap, so that the offset is wrong.

    It then runs into the weld with next to no flank, and no arc fits it, since the real toe lies further out.
    """
    for outward, toe, flank in zip((-1, 1), bead.scanned_toes, bead.flanks, strict=True):
        distances = outward * (surface.x - toe.real)
        beside = (distances > PLATE[0]) & (distances < WIDEST_CAP)
        if flank < LEAST_FLANK and beside.sum() > FEWEST_POINTS:
            x, heights = surface.x[beside], surface.smooth[beside]
            misses = np.abs(heights - Polynomial.fit(x, heights, 2)(x))
            if np.quantile(misses, 0.9) > UNEVEN + 2 * surface.smoothed_noise:
                return True
    return False


def _near_the_weld(surface: Surface) -> Surface:
    """Cut a wide section down to the stretch round the place that stands out most from its surroundings."""
    reach = round(WIDE / 5 / PITCH)
    standing = np.abs(2 * surface.smooth[reach:-reach] - surface.smooth[: -2 * reach] - surface.smooth[2 * reach :])
    middle = surface.x[reach + int(np.convolve(standing, np.ones(reach // 2), "same").argmax())]
    near = surface.readings[np.abs(surface.readings.real - middle) < WIDE / 2]
    if len(near) < FEWEST_POINTS or np.ptp(near.real) < WIDE / 2:
        raise NoSeamError(TOO_FEW)
    return Surface.of(near, surface.noise)
