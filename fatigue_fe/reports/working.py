"""The way from the nominal stress to the life, in figures that a checker can redo with a calculator."""

from dataclasses import dataclass, replace

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.case import allowable_damage
from fatigue_fe.assessment.damage.details import Detail
from fatigue_fe.assessment.damage.lives import Lives
from fatigue_fe.assessment.damage.miner import as_credited, cycle_damage, largest_cycle, stress_cycles_at
from fatigue_fe.assessment.stress.response import Twin
from fatigue_fe.assessment.verdict.checks import Judged
from fatigue_fe.assessment.verdict.life_record import as_judged
from fatigue_fe.assessment.verdict.what_ifs import BOTH_SIGNS, UNDERCUT, with_undercut
from fatigue_fe.fatigue.curves import Curve, CurveSegment, capped
from fatigue_fe.joint.sites import FACES
from fatigue_fe.output.page import Chapter
from fatigue_fe.output.summary import Grid
from fatigue_fe.output.words import RAISED
from fatigue_fe.records import digits, life_digits
from fatigue_fe.reports.verdicts import UNITS, governing_measure, life_as_required

MOST_ROWS = 20  # of the table of damage
MOST_BINS = 12  # of one condition
# The lines of working that are given again for the notch of an undercut, with their names there.
OF_THE_UNDERCUT = {
    "Local stress range": "With the undercut",
    "Largest local range": "With the undercut",
    "Class of the curve": "Its class",
    "Endurance, cycles": "Its endurance",
    "Miner's sum D": "Its Miner's sum",
}


@dataclass(frozen=True)
class Line:
    """One line of working."""

    name: str
    how: str  # with its numbers
    value: str
    is_plain: bool = False  # whether it changes nothing, as a factor of 1 does, and may be left out


def working(lives: Lives, judged: Judged | None) -> Grid:
    """Tabulate the working at the site that governs. A tube's outside and inside stand side by side."""
    worst = int(lives.damage.worst()[0])
    site = lives.damage.details[worst].site
    is_tube = lives.service.case.is_tube and site.kind != "pore"  # a pore lies on neither face
    places = [_worst_on(lives, face) for face in FACES] if is_tube else [worst]
    rows = []
    for lines in zip(*(_lines(lives, place) for place in places), strict=True):
        if not all(line.is_plain for line in lines):
            rows.append([lines[0].name, lines[0].value if is_tube else lines[0].how, lines[-1].value])
    if judged and judged.by:
        rows += _doubt_rows(lives, judged, is_tube)
    if is_tube:
        return Grid("Working, with the hi-lo's sign as given", ["", "Outside", "Inside"], rows, (0,), [len(rows) - 1])
    title = f"Working, at the {site.name} {site.kind}" if lives.joint and site.kind != "pore" else "Working"
    return Grid(title, ["", "", ""], rows, (0, 1), [len(rows) - 1])


def _doubt_rows(lives: Lives, judged: Judged, is_tube: bool) -> list[list[str]]:
    """Write the way on from the life as given to the judged one."""
    rows, left = [], life_as_required(judged, lives.service.required)
    if judged.by == BOTH_SIGNS:
        other = lives.under(response=lives.response.twins[Twin.OTHER_SIGN])
        places = [_worst_on(other, face) for face in FACES] if is_tube else [int(other.damage.worst()[0])]
        details = [other.damage.details[place] for place in places]
        sizes = [f"{digits(largest_cycle(one, other.response, other.service).size.item())} MPa" for one in details]
        rows.append(["With the other sign", sizes[0] if is_tube else f"at {details[0].site.name}", sizes[-1]])
    if judged.by == UNDERCUT and (notched := with_undercut(lives)):
        worst = max(notched, key=lambda one: one.damage.largest()[0])
        lines = [one for one in _lines(worst, int(worst.damage.worst()[0])) if one.name in OF_THE_UNDERCUT]
        toe = worst.damage.details[int(worst.damage.worst()[0])].site.name
        lines[0] = replace(lines[0], how=f"notch, if at {toe}")
        rows += [[OF_THE_UNDERCUT[one.name], one.how, one.value] for one in lines if not one.is_plain]
    as_given = lives.service.life_at(lives.damage.largest())["cycles"][0]
    if judged.cycles and np.isfinite(as_given):
        rows.append(
            ["Damage with the doubt", "" if is_tube else "at the worst site", f"× {digits(as_given / judged.cycles)}"]
        )
    return [*rows, ["Judged life", (judged.by or "") if judged.cycles == 0 else "", left]]


def _worst_on(lives: Lives, face: str) -> int:
    """Give the index of the detail with the most damage on the top or the bottom face."""
    damage = lives.damage
    own = [place for place in damage.indices_of() if damage.details[place].site.name.startswith(face)]
    return max(own, key=lambda place: (damage.sums[0, place], damage.ranges[0, place]))


def _lines(lives: Lives, place: int) -> list[Line]:
    """Write the working at one detail."""
    service, own = lives.service, lives.damage.details[place]
    detail, mean_factor, curve_name = as_judged(lives, own)
    size, strength, fat = (
        largest_cycle(own, lives.response, service).size.item(),
        float(detail.strength),
        detail.curve.fat,
    )
    nominal = max(float(np.abs(one.highs - one.lows).max()) for one in service.largest_cycles)
    safety, allowed = service.case.fatigue.safety_factor, allowable_damage(service.case.fatigue, service.case.load)
    thickness, is_constant = strength * safety / fat, service.constant_amplitude
    of_it = "membrane part" if service.case.load.has_bending_stress else ""
    lines = [
        Line("Nominal stress range" if is_constant else "Largest nominal range", of_it, f"{digits(nominal)} MPa"),
        _concentration(lives, own, size / nominal if nominal else None),
        Line(
            "Local stress range" if is_constant else "Largest local range",
            own.basis if lives.joint and not _is_least(own, size / (nominal or 1)) else "",
            f"{digits(size)} MPa",
        ),
        Line("Mean stress factor", "divides the range", digits(mean_factor), mean_factor == 1 or not is_constant),
        Line("Class of the curve", curve_name, f"{digits(fat)} MPa"),
        Line(
            "Thickness factor",
            f"for {service.case.thickness_at(own.site):g} mm" if lives.joint else "",
            f"{thickness:.3f}",
        ),
        Line("Safety factor", "", digits(safety), safety == 1),
        Line("Strength S", f"{digits(fat)} × {thickness:.3f} / {safety:g}", f"{digits(strength)} MPa", strength == fat),
    ]
    curve, damage = _with_cap(detail), lives.damage.sums[0, place]
    if is_constant:
        ratio = size / mean_factor / strength
        segment = next((one for one in curve.segments if one.lowest <= ratio <= one.highest), None)
        formula = (
            _formula(segment, strength, digits(size / mean_factor, 5 if segment.slope > 10 else 4))
            if segment
            else "below the fatigue limit"
        )
        is_past_a_knee = segment and _is_past_a_knee(segment)
        lines.append(Line("Endurance, cycles", "from the knee" if is_past_a_knee else "", formula))
    else:
        lines.append(Line("Miner's sum D", "by the table of damage", digits(damage)))
    life = {name: values[0] for name, values in service.life_at(np.array([damage])).items()}
    measure = governing_measure(Judged.model_construct(**life), service.required)
    factor = service.case.fatigue.design_factor
    lines.append(
        Line(
            "Allowed sum", f"design factor {factor:g}" if factor else "", digits(allowed), is_constant and allowed == 1
        )
    )
    once = service.measures(np.ones(1))[measure].item()
    how = "" if is_constant or not damage else f"{digits(once)} × {digits(allowed)} / {digits(damage)}"
    shown = f"{life_digits(life[measure])} {UNITS[measure].split()[0]}" if damage else "endless"
    per_cycle = Line(
        f"Cycles in {digits(once)} {measure.removesuffix('s') if once == 1 else measure}",
        "",
        digits(service.cycle_count[0]),
        not is_constant or measure == "cycles",
    )
    return [*lines, per_cycle, Line("Life", how, shown)]


def _concentration(lives: Lives, detail: Detail, factor: float | None) -> Line:
    """Write the local range over the nominal one. It is the SCF, unless the load has a bending stress too."""
    value = digits(factor) if factor else ""
    if lives.service.case.load.has_bending_stress:
        return Line("Local over nominal", "with the bending", value, not factor)
    source = "the least allowed" if _is_least(detail, factor or 0) else "by finite elements" if lives.joint else ""
    return Line("SCF", source, value, not factor)


def _is_least(detail: Detail, factor: float) -> bool:
    return bool(detail.least_scf and np.isclose(factor, detail.least_scf * detail.multiplier))


def _with_cap(detail: Detail) -> Curve:
    """Give the detail's curve, which nowhere outlasts the unwelded plate's, with one segment for each straight part."""
    cap, parts = detail.cap, list[CurveSegment]()
    curve = capped(detail.curve, cap.curve, cap.strength / detail.strength) if cap else detail.curve
    for one in sorted(curve.segments, key=lambda segment: -float(segment.lowest)):
        if parts and parts[-1].slope == one.slope and np.isclose(parts[-1].constant, one.constant):
            parts[-1] = replace(parts[-1], lowest=one.lowest)
        elif one.lowest < one.highest:
            parts.append(one)
    return replace(curve, segments=tuple(parts))


def _is_past_a_knee(segment: CurveSegment) -> bool:
    return bool(segment.highest < 1)  # since the strength, which is 1, lies on the upper slope


def _formula(segment: CurveSegment, strength: float, stress: str = "Δσ") -> str:
    """Write one straight part of an S-N curve, as in 2·10⁶ (100/Δσ)³. A part below a knee starts from that knee."""
    start = float(segment.highest if _is_past_a_knee(segment) else (segment.constant / 2e6) ** (1 / segment.slope))
    size, _, power = f"{float(segment.constant) / start**segment.slope:.3e}".partition("e")
    ratio = f"{digits(start * strength, 5 if segment.slope > 10 else 4)}/{stress}"
    slope = f"{segment.slope:g}".translate(RAISED) if float(segment.slope).is_integer() else f"^{segment.slope:g}"
    return f"{float(size):g}·10{str(int(power)).translate(RAISED)} ({ratio}){slope}"


def damage_table(lives: Lives) -> tuple[Grid, list[str]]:
    """Tabulate the damage of a varying load at the site that governs, and give the notes that say how to redo it."""
    service, own = lives.service, lives.damage.details[int(lives.damage.worst()[0])]
    credited, detail = as_credited(own, lives.response, service), as_judged(lives, own)[0]
    names = [one.name or f"Condition {n}" for n, one in enumerate(service.case.load.condition or [], 1)] or [""]
    groups = []
    for name, condition in zip(names, service.conditions, strict=True):
        nominal, often = condition.cycles()
        cycles = stress_cycles_at(credited, lives.response, nominal)
        counts = np.broadcast_to(often * condition.count_factor, cycles.size.shape).ravel()
        damages = counts * cycle_damage(credited, cycles, False).ravel()
        groups.append(_Group(name, cycles.size.ravel(), counts * (damages > 0), damages))
    if len(groups) > MOST_ROWS // 2:
        groups.sort(key=lambda group: -group.damages.sum())
        groups[MOST_ROWS // 2 - 1 :] = [_Group.joined("The others", groups[MOST_ROWS // 2 - 1 :])]
    curve, strength = _with_cap(detail), float(detail.strength)
    bins = min((MOST_ROWS - 1) // len(groups), MOST_BINS)
    rows = [row for group in groups for row in group.rows(bins, curve, strength)]
    total = sum(group.damages.sum() for group in groups)
    rows.append(["", "All", digits(sum(group.counts.sum() for group in groups)), "", "", digits(total)])
    header = ["Condition", "Local range, MPa", "Cycles n", "Δσ, MPa", "Endurance N", "Damage n/N"]
    below = " below that" if curve.segments[1:] else ""
    parts = [
        _formula(one, strength) + (f" from {digits(float(one.lowest) * strength)} MPa up" if one.lowest else below)
        for one in sorted(curve.segments, key=lambda segment: -float(segment.lowest))
    ]
    notes = [
        f"N is {', and '.join(parts)}.",
        "Δσ is the one range that does a row's damage on that curve. It takes in any credit for the mean stress or a "
        "treatment. Cycles that do no damage, or next to none, are left out.",
    ]
    return Grid("Damage at the site that governs", header, rows, (0, 1), [len(rows) - 1]), notes


@dataclass(frozen=True)
class _Group:
    """The cycles of one loading condition at a detail: their ranges, their numbers, and the damage of each."""

    name: str
    ranges: Floats
    counts: Floats
    damages: Floats

    @classmethod
    def joined(cls, name: str, groups: "list[_Group]") -> "_Group":
        parts = ([one.ranges for one in groups], [one.counts for one in groups], [one.damages for one in groups])
        return cls(name, *map(np.concatenate, parts))

    def rows(self, count: int, curve: Curve, strength: float) -> list[list[str]]:
        """Sum the cycles in at most so many bins of round width. The last takes in a tail that does little damage."""
        if not self.damages.any():
            return []
        order = np.argsort(self.ranges)
        done = np.cumsum(self.damages[order])
        top = self.ranges[order[np.searchsorted(done, 0.995 * done[-1])]] * 1.0001
        widths = 10 ** np.floor(np.log10(top / count)) * np.array([1, 2, 2.5, 5, 10])
        width = widths[widths * count >= top][0]
        last = int(top / width)
        bins, rows = np.minimum((self.ranges / width).astype(int), last), []
        for place, (cycles, damage) in enumerate(
            zip(*(np.bincount(bins, one) for one in (self.counts, self.damages)), strict=True)
        ):
            if damage:
                span = (
                    f"{place * width:g} and more" if place == last else f"{place * width:g} to {(place + 1) * width:g}"
                )
                equivalent = strength * _ratio_at(curve, cycles / damage)
                figures = map(digits, (cycles, equivalent, cycles / damage, damage))
                rows.append([self.name, span, *figures])
        return rows


def _ratio_at(curve: Curve, endurance: float) -> float:
    """Give the range, over the strength, at which a curve has this endurance."""
    ratios = [(float(one.constant) / endurance) ** (1 / one.slope) for one in curve.segments]
    misses = [
        max(float(one.lowest) - ratio, ratio - float(one.highest))
        for one, ratio in zip(curve.segments, ratios, strict=True)
    ]
    return ratios[int(np.argmin(misses))]


def damage_chapters(lives: Lives) -> list[Chapter]:
    """Build the chapter with the table of damage, if the load varies and does any damage."""
    if lives.service.constant_amplitude or not lives.damage.largest()[0]:
        return []
    grid, notes = damage_table(lives)
    return [Chapter("Working", grids=[grid], notes=notes)]
