"""The S-N curve with the load on it, where the damage comes from, and the waves behind it."""

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.details import Detail, Method
from fatigue_fe.assessment.damage.lives import Lives, life_of
from fatigue_fe.assessment.damage.miner import all_cycles, cycle_damage
from fatigue_fe.assessment.shares import ConditionDamage, WaveSummary, governing_detail
from fatigue_fe.assessment.verdict.life_record import as_judged
from fatigue_fe.output.canvas import (
    BLUE,
    GREY,
    INK,
    RED,
    canvas,
    chart,
    default_style,
    finish,
    legend_below,
    plain_log_ticks,
    power_ticks,
)
from fatigue_fe.output.page import Chapter, Picture
from fatigue_fe.output.words import site_words
from fatigue_fe.records import digits, life_digits
from fatigue_fe.reports.wave_pictures import headings_picture, waves_picture


def life_section(lives: Lives, waves: WaveSummary | None, conditions: list[ConditionDamage]) -> Chapter:
    """Build the chapter on the life: the S-N curve and, where they apply, the damage and the waves."""
    pictures = [sn_picture(lives)]
    if not lives.service.constant_amplitude and lives.damage.largest()[0] > 0:
        pictures.append(damage_picture(lives))
    summaries = [(one.waves, f"{one.name}, the worst condition in waves. ") for one in conditions] or [(waves, "")]
    at_sea = [
        (one, counted_load.seaway, lead)
        for (one, lead), counted_load in zip(summaries, lives.service.counted_loads, strict=True)
        if one and counted_load.seaway
    ]
    if at_sea:
        summary, seaway, lead = max(at_sea, key=lambda found: sum(state.damage for state in found[0].sea_states))
        pictures.append(waves_picture(summary, seaway, lead))
        if summary.headings:
            pictures.append(headings_picture(summary, lead))
    return Chapter("Life", pictures)


def _cycles_at(lives: Lives, detail: Detail) -> tuple[Floats, Floats, Floats]:
    """Give the range of each cycle at the detail, its count and its damage."""
    at_detail, counts = all_cycles(detail, lives.response, lives.service)
    return at_detail.size[0], counts, cycle_damage(detail, at_detail, lives.service.constant_amplitude)[0] * counts


@default_style()
def sn_picture(lives: Lives) -> Picture:
    """Draw the S-N curves of the worst details, with the load as a point or as an exceedance diagram."""
    figure, axes = canvas(4.0)
    used = dict.fromkeys(detail.method for detail in lives.damage.details)
    methods = [method for method in used if method in (Method.HOT_SPOT, Method.NOTCH)]
    constant = lives.service.constant_amplitude
    stresses, counts = [], [1e4, 1e9]  # what the two axes must span
    for method, colour in zip(methods, (BLUE, RED), strict=False):
        worst = lives.damage.worst(method)
        detail = lives.damage.details[worst[0]]
        ranges, numbers, _ = _cycles_at(lives, detail)
        detail, raised, _ = as_judged(lives, detail)
        strength = float(detail.strength) * (raised if constant else 1)
        ratios = np.geomspace(0.02, 50, 2000)
        with np.errstate(divide="ignore"):
            endurance = np.minimum(1 / detail.curve.damage_per_cycle(ratios), 1e30)
        label = f"{detail.curve.name}, at {digits(strength, 3)} MPa"
        axes.plot(endurance, ratios * strength, color=colour, label=label)
        if cap := detail.cap:
            cap_strength = float(cap.strength) * strength / float(detail.strength)
            cap_endurance = 1 / cap.curve.damage_per_cycle(ratios)
            axes.plot(cap_endurance, ratios * cap_strength, color=GREY, linewidth=1, label=f"{cap.curve.name}, a cap")
        stresses += [0.3 * strength, 6 * strength]
        if constant and ranges[0] > 0:
            life = life_of(lives, worst)["cycles"][0]
            unit = " cycles" if life < np.inf else ""
            site = site_words(detail.site.label, lives.case.is_tube)
            label = f"{site}: {digits(ranges[0])} MPa, {life_digits(life)}{unit}"
            marker = "o" if life < 1e10 else ">"
            axes.plot(min(life, 1e10), ranges[0], marker, color=colour, markersize=8, label=label, clip_on=False)
            stresses.append(ranges[0])
            counts.append(min(life, 1e10))
        elif not constant and len(ranges):
            order = np.argsort(-ranges)
            exceeded = numbers[order].cumsum()
            samples = np.geomspace(min(0.5, exceeded[-1]), exceeded[-1], 1500)
            kept = np.unique(np.searchsorted(exceeded, samples).clip(max=len(order) - 1))
            x = np.append(min(0.4, exceeded[kept[0]]), exceeded[kept])
            y = np.append(ranges[order[kept[0]]], ranges[order[kept]])
            label = f"{site_words(detail.site.label, lives.case.is_tube)}: cycles that exceed the range"
            axes.step(x, y, where="pre", color=colour, linestyle="--", label=label)
            stresses += [y[0], max(y[-1], 0.1 * strength, 0.02 * y[0])]
            counts += [0.5, exceeded[-1]]
    if required := lives.service.required.get("cycles"):
        axes.axvline(required, color=GREY, linestyle=":", label="required life")
        counts.append(required)
    stresses = [stress for stress in stresses if stress > 0]
    axes.set(xscale="log", yscale="log")
    axes.set(xlim=(min(counts) / 1.5, max(counts) * 1.5), ylim=(min(stresses) / 1.2, max(stresses) * 1.2))
    plain_log_ticks(axes.yaxis)
    power_ticks(axes.xaxis)
    chart(axes, "Cycles", "Stress range, MPa")
    legend_below(figure, 2)
    caption = "The S-N curve, named with its strength at 2·10⁶ cycles after corrections, and "
    caption += "this joint on it." if constant else "the exceedance diagram of the load as given."
    return finish(figure, "sn-curve", caption)


@default_style()
def damage_picture(lives: Lives) -> Picture:
    """Draw histograms of the damage and of the cycles over the stress range, at the detail that governs."""
    detail = governing_detail(lives)
    ranges, counts, damages = _cycles_at(lives, detail)
    order = ranges.argsort()
    top = ranges[order][np.searchsorted(damages[order].cumsum(), 0.9995 * damages.sum())]
    edges = np.linspace(0, 1.05 * top, 31)
    figure, axes = canvas(2.9)
    damage_shares = 100 * np.histogram(ranges, edges, weights=damages)[0] / damages.sum()
    cycle_shares = 100 * np.histogram(ranges, edges, weights=counts)[0] / counts.sum()
    axes.stairs(damage_shares, edges, fill=True, color=BLUE, label="of the damage")
    axes.stairs(cycle_shares, edges, color=INK, label="of the cycles")
    chart(axes, f"Stress range at {site_words(detail.site.label, lives.case.is_tube)}, MPa", "Share, %")
    legend_below(figure)
    return finish(figure, "damage", "Which ranges do the damage.")
