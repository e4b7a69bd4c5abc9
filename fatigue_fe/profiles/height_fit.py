"""The offset, the kink and the bows that best fit a row of heights along the top face."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from fatigue_fe.arrays import Floats
from fatigue_fe.inputs.noted import Noted
from fatigue_fe.records import Record

LEAST_SCATTER = 0.05  # mm: the standard error of one reading, however well the readings fit
FEWEST_FOR_A_CURL = 6  # points on a plate
CURL_CAUGHT = 2 / 3  # by a cubic, of a curl that dies away within about a seventh of the plate


@dataclass(frozen=True)
class Side:
    """One plate's length, and how far the weld reaches on it, in mm from the weld's centre."""

    length: float
    weld_reach: float


class HeightFit(Record):
    """The step, the kink and the bows that fit a row of heights, in mm and degrees."""

    step: float  # of the right face over the left, at the weld's centre
    angle: float
    left_bow: float
    right_bow: float
    residual: float  # root mean square
    missed_at_weld: float = 0.0  # by an arc, where that is more than the readings scatter
    unseen_curl: float = 0.0  # that a plate may have between the weld and its nearest reading
    step_uncertainty: float = 0.0  # one standard error, as the next three are
    angle_uncertainty: float = 0.0
    left_bow_uncertainty: float = 0.0
    right_bow_uncertainty: float = 0.0
    x: list[float]  # of the points that were used
    height: list[float]  # of each, above the left plate's chord
    fitted: list[float]

    @property
    def offset_uncertainty(self) -> float:
        """The standard error that the offset is judged with. Two of them cover a curl that was not seen."""
        return max(self.step_uncertainty, self.unseen_curl / 2)


@dataclass(frozen=True)
class Surveyed:
    """A fit to a table of heights, with the doubts about it and what was read."""

    fit: HeightFit
    noted: Noted


def fit_arcs(x: Floats, height: Floats, left: Side, right: Side, has_step: bool) -> HeightFit:
    """Fit the step, the kink and the two bows to these heights.

    The points are turned until the left plate's chord is level, since the datum may have any tilt.
    """
    points = x + 1j * height
    for _ in range(3):
        x, on_right = points.real, x > 0
        share = np.where(on_right, x / right.length, -x / left.length)
        bow = 4 * share * (1 - share)
        shapes = np.column_stack([x**0, x, on_right * has_step, on_right * x, ~on_right * bow, on_right * bow])
        found = np.linalg.lstsq(shapes, points.imag)[0]
        datum, tilt, step, slope, left_bow, right_bow = found
        fitted, used = shapes @ found, points
        points = (points - 1j * datum) * np.exp(-1j * np.arctan(tilt))
    spare = max(len(x) - np.linalg.matrix_rank(shapes), 1)
    scatter = max(np.linalg.norm(used.imag - fitted) / np.sqrt(spare), LEAST_SCATTER)
    *_, of_step, of_slope, of_left, of_right = scatter * np.linalg.norm(np.linalg.pinv(shapes), axis=1)
    # Welding distorts a plate most at its edge. What the arcs miss there is as much in doubt as two standard errors.
    missed = [
        _missed_at_weld(np.abs(x[own]), (used.imag - fitted)[own], side.weld_reach)
        for own, side in ((~on_right, left), (on_right, right))
    ]
    of_step += abs(missed[1] - missed[0]) / 2
    of_slope += abs(missed[0] + missed[1]) / 2 * (1 / left.length + 1 / right.length)
    return HeightFit(
        missed_at_weld=max(map(abs, missed)),
        step_uncertainty=of_step * has_step,
        angle_uncertainty=np.degrees(of_slope),
        left_bow_uncertainty=of_left,
        right_bow_uncertainty=of_right,
        step=step * has_step,
        angle=np.degrees(np.arctan(slope)),
        left_bow=left_bow,
        right_bow=right_bow,
        residual=np.sqrt(np.mean((used.imag - fitted) ** 2)),
        x=x.tolist(),
        height=used.imag.tolist(),
        fitted=fitted.tolist(),
    )


def _missed_at_weld(distances: Floats, residuals: Floats, toe: float) -> float:
    """Give by how much an arc misses the plate at the weld, or 0 if the readings' scatter explains that.

    The miss at the nearest reading may grow on toward the weld: as a parabola, or as a cubic through them all.
    """
    distances, residuals = np.sort(distances), residuals[np.argsort(distances)]
    scatter = max(1.05 * float(np.median(np.abs(np.diff(residuals)))), LEAST_SCATTER)
    misses = [0.0]
    if abs(residuals[0]) > 3 * scatter:
        near = distances[0] * np.arange(1, 4)
        parabola = Polynomial.fit(near, np.interp(near, distances, residuals), 2)
        # A dip steepens faster than a parabola, which is therefore followed as far past the toe as it took to reach it.
        misses = [float(residuals[0]), float(parabola(max(2 * toe - distances[0], 0)))]
    if len(set(distances)) >= FEWEST_FOR_A_CURL:
        powers = np.vander(distances / distances[-1], 4)
        weights, of_arc = np.linalg.pinv(powers), np.linalg.pinv(powers[:, 1:])
        rest = np.linalg.norm(residuals - powers @ weights @ residuals) / np.sqrt(len(distances) - 4)
        curl, error = weights[-1] @ residuals, max(rest, LEAST_SCATTER) * np.linalg.norm(weights[-1] - of_arc[-1])
        misses.append(float(curl) / CURL_CAUGHT if abs(curl) > 3 * error else 0.0)
    return max(misses, key=abs)
