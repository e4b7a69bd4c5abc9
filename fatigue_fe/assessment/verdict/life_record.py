"""A life as it is reported: its measures, its site and its curve."""

from dataclasses import replace

import numpy as np

from fatigue_fe.arrays import Flags
from fatigue_fe.assessment.damage.details import Detail, Method
from fatigue_fe.assessment.damage.lives import Lives, life_of
from fatigue_fe.assessment.damage.miner import all_cycles, as_credited, cycle_damage, earned_class, largest_cycle
from fatigue_fe.fatigue.curves import mean_stress_factor
from fatigue_fe.fatigue.treatments import treated_curve
from fatigue_fe.joint.sites import SiteKind
from fatigue_fe.records import ROUND_OFF, Record, endless_as_none


class Life(Record):
    """A life, with the site and the curve that set it.

    None is endless in `cycles`. The other measures are also None where the load does not give them.
    """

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
        """The site, in words."""
        return f"the {self.location} {self.site}" if self.site != "pore" else self.location


def report_life(lives: Lives, *methods: Method) -> Life:
    """Report a single case's shortest life by these methods, or by those of the design check."""
    worst = lives.damage.worst(*methods)
    detail = lives.damage.details[worst[0]]
    largest = largest_cycle(detail, lives.response, lives.service)
    detail, mean_factor, curve = as_judged(lives, detail)
    size, own = largest.size.item(), (detail.multiplier * (largest.highest - largest.lowest)).item()
    basis = detail.basis
    if size > own:  # least_scf set the range
        basis = basis.replace("hot-spot stress", "least_scf × nominal stress").replace("× scf", "× least_scf")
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
        basis=basis,
        curve=curve,
        strength=float(detail.strength),
        mean_stress_factor=mean_factor if lives.service.constant_amplitude else None,
        stress_range=size,
    )


def as_judged(lives: Lives, detail: Detail) -> tuple[Detail, float, str]:
    """Give a single case's detail on the curve that does most of its damage.

    With it come the mean stress factor of its largest cycle, and that curve's name.
    """
    response, service, constant = lives.response, lives.service, lives.service.constant_amplitude
    detail = as_credited(detail, response, service)
    cycles, counts, mean_factor = largest_cycle(detail, response, service), np.ones(1), 1.0
    if not detail.treatment:
        mean_factor = mean_stress_factor(cycles.lowest, cycles.highest, detail.residual_stress).item()

    def is_capped() -> Flags:
        with_cap, without = (cycle_damage(one, cycles, constant)[0] for one in (detail, replace(detail, cap=None)))
        return with_cap > without * (1 + ROUND_OFF)

    if not constant and (detail.treatment or is_capped().any()):
        # A cap only changes the curve's name, for which a few cycles may stand for a long history.
        cycles, counts = all_cycles(detail, response, service if detail.treatment else service.coarsened())
    damages = cycle_damage(detail, cycles, constant)[0] * counts
    classes = earned_class(detail.treatment, cycles)[0] if detail.treatment else np.zeros(len(counts))
    # Each class has two bins: on its own curve, and on the cap.
    fat, capped = divmod(np.bincount(2 * classes.astype(int) + is_capped(), damages).argmax(), 2)
    if fat and detail.treatment:
        curve = treated_curve(detail.treatment.name, float(fat), constant)
        detail = replace(detail, curve=curve, strength=detail.strength * fat / detail.curve.fat)
    name = f"{detail.curve.name}, capped by {detail.cap.curve.name}" if capped and detail.cap else detail.curve.name
    return detail, mean_factor, name
