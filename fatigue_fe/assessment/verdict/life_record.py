"""A life as it is reported: its measures, its site and its curve."""

from dataclasses import replace

import numpy as np

from fatigue_fe.arrays import Flags
from fatigue_fe.assessment.damage.details import Detail, Method
from fatigue_fe.assessment.damage.lives import Lives, life_of
from fatigue_fe.assessment.damage.miner import (
    StressCycles,
    all_cycles,
    as_credited,
    cycle_damage,
    earned_class,
    largest_cycle,
)
from fatigue_fe.fatigue.curves import mean_stress_factor
from fatigue_fe.fatigue.treatments import treated_curve
from fatigue_fe.joint.sites import SiteKind
from fatigue_fe.records import ROUND_OFF, Record, endless_as_none


class Life(Record):
    """None is endless in `cycles`. The other measures are also None where the load does not give them."""

    cycles: float | None
    damage: float | None
    counted_cycles: float | None
    repeats: float | None
    years: float | None
    method: str  # "hot_spot" or "notch"
    location: str
    site: SiteKind  # whether that is a toe, a root or a pore
    basis: str
    curve: str
    strength: float  # MPa at 2e6 cycles, after thickness and safety factor
    mean_stress_factor: float | None  # at constant amplitude
    stress_range: float  # MPa; the largest, under varying load

    @property
    def place(self) -> str:
        return f"the {self.location} {self.site}" if self.site != "pore" else self.location


def report_life(lives: Lives, *methods: Method) -> Life:
    """The shortest life of a single case."""
    worst = lives.damage.worst(*methods)
    detail = lives.damage.details[worst[0]]
    largest = largest_cycle(detail, lives.response, lives.service)
    detail, raised, curve = as_judged(lives, detail)
    size, own = largest.size.item(), (detail.multiplier * (largest.highest - largest.lowest)).item()
    measures = {name: endless_as_none(values[0]) for name, values in life_of(lives, worst).items()}
    return Life(
        cycles=measures["cycles"],
        damage=measures.get("damage"),
        counted_cycles=lives.once.service.cycle_count[0] if "damage" in measures else None,
        repeats=measures.get("repeats"),
        years=measures.get("years"),
        method=detail.method.value,
        location=detail.site.name,
        site=detail.site.kind,
        basis=detail.basis
        if size <= own
        else detail.basis.replace("hot-spot stress", "least_scf × nominal stress").replace("× scf", "× least_scf"),
        curve=curve,
        strength=float(detail.strength),
        mean_stress_factor=raised if lives.service.constant_amplitude else None,
        stress_range=size,
    )


def as_judged(lives: Lives, detail: Detail) -> tuple[Detail, float, str]:
    """On the curve that does most of a single case's damage; the largest cycle's mean stress factor; and a name."""
    response, constant = lives.response, lives.service.constant_amplitude
    detail, at_detail, counts = (
        as_credited(detail, response, lives.service),
        largest_cycle(detail, response, lives.service),
        np.ones(1),
    )
    raised = (
        1.0
        if detail.treatment
        else mean_stress_factor(at_detail.lowest, at_detail.highest, detail.residual_stress).item()
    )
    if not constant and (detail.treatment or _is_capped(detail, at_detail, constant).any()):
        # A cap only changes the curve's name, for which a few cycles may stand for a long history.
        at_detail, counts = all_cycles(
            detail, response, lives.service if detail.treatment else lives.service.coarsened()
        )
    damages = cycle_damage(detail, at_detail, constant)[0] * counts
    classes = earned_class(detail.treatment, at_detail)[0] if detail.treatment else np.zeros(len(counts))
    # Two bins for each class: on its own curve, and on the cap.
    fat, capped = divmod(
        np.bincount(2 * classes.astype(int) + _is_capped(detail, at_detail, constant), damages).argmax(), 2
    )
    if fat and detail.treatment:
        curve = treated_curve(detail.treatment.name, float(fat), constant)
        detail = replace(detail, curve=curve, strength=detail.strength * fat / detail.curve.fat)
    return detail, raised, detail.curve.name + (f", capped by {detail.cap.curve.name}" if capped and detail.cap else "")


def _is_capped(detail: Detail, at_detail: StressCycles, constant: bool) -> Flags:
    with_cap, without = (cycle_damage(one, at_detail, constant)[0] for one in (detail, replace(detail, cap=None)))
    return with_cap > without * (1 + ROUND_OFF)
