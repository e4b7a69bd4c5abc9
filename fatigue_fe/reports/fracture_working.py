"""The working of a fracture check, from which a checker can place the crack in the diagram again."""

from collections.abc import Callable

from fatigue_fe.output.banner import utilisation_digits
from fatigue_fe.output.page import Chapter
from fatigue_fe.output.summary import Grid
from fatigue_fe.records import digits, rounded_down
from fatigue_fe.studies.crack.fracture import FractureAssessment, WorkedPoint
from fatigue_fe.studies.crack.study import CrackStudy

ON_THE_LINE = 0.97  # of the limit: a point that is nearer than this is the one that sets the reserve
LEAST_RESERVE = 0.001
SET_ELSEWHERE = (
    "At the reserve, the point of the table has not reached the line. The reserve is set by what the table leaves "
    "out: collapse, buckling, an unfused root, or a doubt such as straightening or the other sign of the offset."
)


def _reserve_of(study: CrackStudy) -> float | None:
    """Give the reserve on the load, or None if the crack bears next to no load beside its residual stress."""
    reserve = study.result.fracture and study.result.fracture.reserve
    return reserve if reserve and reserve >= LEAST_RESERVE else None


def fracture_rows(study: CrackStudy, check: FractureAssessment) -> list[list[str]]:
    """Give the rows of the first sheet's working that place the crack, as it was found, in the diagram."""
    point, strength = check.worked(study.history.growth.extents[0]), check.line.yield_strength
    sum_of_k = f"({digits(point.primary)} + {digits(point.secondary)}) / {digits(check.toughness)}"
    rows = [
        ["Load ratio Lr", f"{digits(point.load_ratio * strength)} / {strength:g} MPa", digits(point.load_ratio, 3)],
        ["Toughness ratio Kr", f"{sum_of_k} + {point.plasticity:.3f}", digits(point.toughness_ratio, 3)],
        ["Highest safe Kr", "by the table of fracture", digits(point.limit, 3)],
    ]
    if reserve := _reserve_of(study):
        rows.append(["Reserve on the load", "by the table of fracture", rounded_down(reserve)])
        rows.append(["Its utilisation", "1 over that reserve", utilisation_digits(1 / reserve)])
    return rows


def fracture_working(study: CrackStudy, check: FractureAssessment) -> Chapter:
    """Tabulate the crack's worst point as found, and at the reserve on the load, with the formula of the line."""
    found, line = study.history.growth.extents[0], check.line
    reserve = _reserve_of(study)
    points = {"At the peak load": check.worked(found)}
    if reserve:
        points[f"At {rounded_down(reserve)} times that load"] = check.worked(found, reserve)
    figures: dict[str, Callable[[WorkedPoint], str]] = {
        "Worst point": lambda one: one.tip,
        "Membrane stress of the uncracked section, MPa": lambda one: digits(round(one.membrane, 3)),
        "Its bending stress, MPa": lambda one: digits(round(one.bending, 3)),
        "Reference stress of the cracked section, MPa": lambda one: digits(one.load_ratio * line.yield_strength),
        "Lr, which is that over yield": lambda one: digits(one.load_ratio),
        "Kp, from the load, N/mm^1.5": lambda one: digits(one.primary),
        "Ks, from the residual stress, N/mm^1.5": lambda one: digits(one.secondary),
        "ρ, for their plasticity": lambda one: f"{one.plasticity:.3f}",
        f"Kr, which is (Kp + Ks) / {digits(check.toughness)} + ρ": lambda one: digits(one.toughness_ratio),
        "Highest safe Kr": lambda one: digits(one.limit),
    }
    rows = [[name, *map(written, points.values())] for name, written in figures.items()]
    notes = [
        f"The section is {check.crack.shape.place.thickness:.4g} mm thick, and the crack counts as cutting "
        f"{100 * check.crack.shape.cracked_share(found):.3g} % of it.",
        f"Below Lr = 1, the highest safe Kr is (0.3 + 0.7 exp(−{line.mu:.3g} Lr⁶)) / √(1 + Lr²/2). From there it is "
        f"{digits(float(line.limit(1.0)))} / Lr^{-line.exponent:.4g}, and 0 from the cut-off at {line.cut_off:.4g}.",
    ]
    last = [*points.values()][-1]
    notes += [SET_ELSEWHERE] if reserve and last.toughness_ratio < ON_THE_LINE * last.limit else []
    return Chapter("Fracture", grids=[Grid("Table of fracture", ["", *points], rows)], notes=notes)
