"""A life as it is reported: its measures, its site and its curve."""

from dataclasses import replace

import numpy as np

from fatigue_fe.arrays import Flags
from fatigue_fe.assessment.damage.details import Detail, Method
from fatigue_fe.assessment.damage.lives import Lives, Swings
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
    method: Method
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


class WaveSummary(Record):
    mean_rate: float  # Hz
    weibull_scale: float  # MPa of nominal stress range
    weibull_shape: float
    weibull_damage: float  # by the fitted distribution, in place of the sum over sea states


def report_life(lives: Lives, method: Method | None = None) -> Life:
    """The shortest life of a single case."""
    worst = lives.worst(method)
    detail = lives.details[worst[0]]
    swing = lives.largest_swing(detail)
    detail, raised, curve = as_judged(lives, detail)
    size, own = swing.size.item(), detail.multiplier * (swing.highest - swing.lowest).item()
    measures = {name: endless_as_none(values[0]) for name, values in lives.life(worst).items()}
    return Life(
        cycles=measures["cycles"],
        damage=measures.get("damage"),
        counted_cycles=lives.once.loads.counted[0] if "damage" in measures else None,
        repeats=measures.get("repeats"),
        years=measures.get("years"),
        method=detail.method,
        location=detail.site.name,
        site=detail.site.kind,
        basis=detail.basis
        if size <= own
        else detail.basis.replace("hot-spot stress", "least_scf × nominal stress").replace("× scf", "× least_scf"),
        curve=curve,
        strength=float(detail.strength),
        mean_stress_factor=raised if lives.loading.constant_amplitude else None,
        stress_range=size,
    )


def as_judged(lives: Lives, detail: Detail) -> tuple[Detail, float, str]:
    """On the curve that does most of a single case's damage; the largest cycle's mean stress factor; and a name."""
    swings, counts, treated = lives.largest_swing(detail), np.ones(1), lives.gains_by_treatment(detail)
    raised = 1.0 if treated else lives.mean_stress_factor(swings).item()
    if not lives.loading.constant_amplitude and (treated or _is_capped(lives, detail, swings, False).any()):
        cycles = lives.loading.spectrum.as_cycles()
        swings, counts = lives.swings(detail, cycles.lows, cycles.highs), cycles.counts
    damages = lives.cycle_damage(detail, swings, treated=treated)[0] * counts
    classes = lives.treated_class(detail, swings)[0] if treated else np.zeros(len(counts))
    # Two bins for each class: on its own curve, and on the cap.
    fat, capped = divmod(
        np.bincount(2 * classes.astype(int) + _is_capped(lives, detail, swings, treated), damages).argmax(), 2
    )
    if fat and detail.treatment:
        curve = treated_curve(detail.treatment, float(fat), lives.loading.constant_amplitude)
        detail = replace(detail, curve=curve, strength=detail.strength * fat / detail.curve.fat)
    return detail, raised, detail.curve.name + (f", capped by {detail.cap.curve.name}" if capped and detail.cap else "")


def _is_capped(lives: Lives, detail: Detail, swings: Swings, treated: bool) -> Flags:
    with_cap, without = (
        lives.cycle_damage(one, swings, treated=treated)[0] for one in (detail, replace(detail, cap=None))
    )
    return with_cap > without * (1 + ROUND_OFF)


def wave_summary(lives: Lives) -> WaveSummary | None:
    if (seaway := lives.loading.seaway) is None:
        return None
    shortcut = replace(lives, loading=replace(lives.loading, spectrum=seaway.fitted))
    return WaveSummary(
        mean_rate=seaway.mean_rate,
        weibull_scale=seaway.fitted.scales[0],
        weibull_shape=seaway.fitted.shape,
        weibull_damage=shortcut.life(lives.worst())["damage"][0],
    )
