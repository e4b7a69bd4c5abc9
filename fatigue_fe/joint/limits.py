"""Where a seam's measures stand against ISO 5817 and IACS Rec. 47. Any number may be an array."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fatigue_fe.arrays import Each, Where
from fatigue_fe.inputs.model import Effect, Section, key
from fatigue_fe.inputs.source import package_data
from fatigue_fe.records import ROUND_OFF, Check, check

LIMITS = package_data(__package__, "limits.toml")
Rule = Literal["B", "C", "D", "iacs", "iacs-other"]
Limits = Mapping[Rule, Mapping[str, float]]  # each rule's base, share and most, as limits.toml has them
LEVELS: tuple[Rule, ...] = ("B", "C", "D")
RULE_NAMES: dict[Rule, str] = {"iacs": "IACS strength member", "iacs-other": "IACS other member"}
RULE_NAMES |= {level: f"ISO 5817 level {level}" for level in LEVELS}
CAP_FLANK = "cap's flank angle"
WEIGHED = 2  # standard errors, by which a measure is taken to be worse than it was found
THIN = 3  # mm; up to here ISO 5817 has other limits, which we do not hold


class Quality(Section):
    """The quality of fabrication that the seam must meet."""

    required: Rule | None = key("Makes a level of ISO 5817, or IACS Rec. 47's offset, a design check", default=None)
    nominal_class: float | None = key(
        "The class that the design assumed. The seam must bear that nominal range for 2e6 cycles",
        "MPa",
        None,
        role=Effect.LEVEL,
        ge=1,
        le=1000,
    )


@dataclass(frozen=True)
class GradedMeasure:
    """One measure of a seam, with each rule's upper limit on it."""

    name: str
    value: Each
    unit: str
    limits: dict[Rule, Each]
    as_root: dict[Rule, Each] | None = None  # the limits if this bead were a root, where the case does not say
    uncertainty: Each = 0.0  # one standard error of the value

    @property
    def at_worst(self) -> Each:
        """The value that is graded, which is two standard errors worse than the one that was found."""
        return self.value + WEIGHED * self.uncertainty

    def meets(self, rule: Rule) -> Where:
        return np.less_equal(self.at_worst, self.limits[rule] * (1 + ROUND_OFF))


def graded(name: str, value: Each, rules: Limits, size: Each = 0.0, unit: str = "mm") -> GradedMeasure:
    """Pair a measure with each rule's limit, which is base + share × `size`, and at most `most`."""
    limits: dict[Rule, Each] = {
        rule: np.minimum(own.get("base", 0) + own.get("share", 0) * size, own.get("most", np.inf))
        for rule, own in rules.items()
    }
    return GradedMeasure(name, value, unit, limits)


def offset_measure(rules: Limits, thinner: Each, eccentricity: Each, uncertainty: Each = 0.0) -> GradedMeasure:
    """Grade the size of an offset, whose limits follow from the thinner plate."""
    return replace(graded("offset", np.abs(eccentricity), rules, thinner), uncertainty=uncertainty)


def cap_measures(width: Each, height: Each, flank: Each, sagging: Each, thinner: Each) -> list[GradedMeasure]:
    """Grade the cap's height, its flank angle in degrees, and its depth below the plate."""
    return [
        graded("cap's height", height, LIMITS["shape"]["cap"], width),
        graded(CAP_FLANK, flank, LIMITS["shape"]["cap_flank"], unit="deg"),
        graded("cap below the plate", sagging, LIMITS["shape"]["sagging"], thinner),
    ]


def undercut_measure(depth: Each, thinner: Each) -> GradedMeasure:
    """Grade the depth of an undercut, whose limits follow from the thinner plate."""
    return graded("undercut", depth, LIMITS["shape"]["undercut"], thinner)


def worst_level(measures: Sequence[GradedMeasure]) -> NDArray[np.intp]:
    """Give the index in `LEVELS` of the strictest level that all the measures meet.

    It is one past the end where not even the last level is met.
    """
    by_level = [one for one in measures if LEVELS[0] in one.limits]
    missed = [
        np.any(np.broadcast_arrays(False, *(np.logical_not(one.meets(level)) for one in by_level)), axis=0)
        for level in LEVELS
    ]
    return np.sum(missed, axis=0)


def level_name(place: int) -> Rule | None:
    """Give the level of ISO 5817 at this index in `LEVELS`, or None past the last."""
    return LEVELS[place] if place < len(LEVELS) else None


def limit_check(code: str, name: str, value: float, limit: float, unit: str, rule: Rule, formula: str = "") -> Check:
    """Check a measure against one rule's limit."""
    return check(code, value, "<=", limit, unit, "ISO 5817" if rule in LEVELS else "IACS Rec. 47", formula, name=name)


def fabrication_limits(rules: Limits, thinner: float, eccentricity: float) -> list[Check]:
    """Check an offset against each rule's limit."""
    size, limits = abs(eccentricity), offset_measure(rules, thinner, eccentricity).limits
    formulas = {rule: _formula(own, thinner) for rule, own in rules.items()}
    return [
        limit_check(f"offset by {rule}", RULE_NAMES[rule], size, float(limit), "mm", rule, formulas[rule])
        for rule, limit in limits.items()
        if thinner > THIN or rule not in LEVELS
    ]


def _formula(own: Mapping[str, float], thinner: float) -> str:
    share = f"{own['share']:.3g} × {thinner:g}"
    return f"|e| ≤ min({share}, {own['most']:g})" if "most" in own else f"|e| ≤ {share}"
