"""The S-N curve with the load on it, where the damage comes from, and the waves behind it."""

from __future__ import annotations

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.assessment.damage.details import Detail, Method
from fatigue_fe.assessment.damage.lives import Lives, life_of
from fatigue_fe.assessment.damage.miner import as_credited, cycle_damage, swings_at
from fatigue_fe.assessment.verdict.life_record import as_judged
from fatigue_fe.fatigue.spectra import Spectrum, Weibulls
from fatigue_fe.loads.waves import Seaway
from fatigue_fe.output.canvas import BLUE, GREY, INK, RED, canvas, chart, finish, legend_below, plain_log_ticks
from fatigue_fe.output.page import Picture, Section
from fatigue_fe.records import digits, life_digits


def life_section(lives: Lives) -> Section:
    pictures = [sn_picture(lives)]
    if not lives.loads.loading.constant_amplitude and lives.damage.sums[0, lives.damage.worst()[0]] > 0:
        pictures.append(damage_picture(lives))
    if lives.loads.loading.seaway is not None:
        pictures.append(waves_picture(lives, lives.loads.loading.seaway))
    return Section("Life", pictures)


def _governing(lives: Lives) -> Detail:
    return as_credited(lives.damage.details[lives.damage.worst()[0]], lives.response, lives.loads)


def _cycles_at(lives: Lives, detail: Detail, spectrum: Spectrum) -> tuple[Floats, Floats, Floats]:
    """The range of each cycle at the detail, its count and its damage."""
    cycles = spectrum.as_cycles()
    swings = swings_at(detail, lives.response, cycles.lows, cycles.highs)
    return (
        swings.size[0],
        cycles.counts,
        cycle_damage(detail, swings, lives.loads.loading.constant_amplitude)[0] * cycles.counts,
    )


def sn_picture(lives: Lives) -> Picture:
    figure, axes = canvas(4.0)
    methods: list[Method] = list(
        dict.fromkeys(detail.method for detail in lives.damage.details if detail.method in ("hot_spot", "notch"))
    )
    constant, stresses, counts = lives.loads.loading.constant_amplitude, [], [1e4, 1e9]
    for method, colour in zip(methods, (BLUE, RED), strict=False):
        worst = lives.damage.worst(method)
        detail = lives.damage.details[worst[0]]
        ranges, numbers, _ = _cycles_at(lives, detail, lives.loads.loading.spectrum)
        detail, raised, _ = as_judged(lives, detail)
        strength = float(detail.strength) * (raised if constant else 1)
        ratios = np.geomspace(0.02, 50, 2000)
        with np.errstate(divide="ignore"):
            endurance = np.minimum(1 / detail.curve.damage_per_cycle(ratios), 1e30)
        axes.plot(
            endurance, ratios * strength, color=colour, label=f"{detail.curve.name}, at {digits(strength, 3)} MPa"
        )
        if cap := detail.cap:
            raised = float(cap.strength) * strength / float(detail.strength)
            axes.plot(
                1 / cap.curve.damage_per_cycle(ratios),
                ratios * raised,
                color=GREY,
                linewidth=1,
                label=f"{cap.curve.name}, a cap",
            )
        stresses += [0.3 * strength, 6 * strength]
        if constant and ranges[0] > 0:
            life = life_of(lives, worst)["cycles"][0]
            label = (
                f"{detail.site.label}: {digits(ranges[0])} MPa, {life_digits(life)}{' cycles' if life < np.inf else ''}"
            )
            axes.plot(
                min(life, 1e10),
                ranges[0],
                "o" if life < 1e10 else ">",
                color=colour,
                markersize=8,
                label=label,
                clip_on=False,
            )
            stresses.append(ranges[0])
            counts.append(min(life, 1e10))
        elif not constant and len(ranges):
            order = np.argsort(-ranges)
            exceeded = numbers[order].cumsum()
            kept = np.unique(
                np.searchsorted(exceeded, np.geomspace(min(0.5, exceeded[-1]), exceeded[-1], 1500)).clip(
                    max=len(order) - 1
                )
            )
            x = np.append(min(0.4, exceeded[kept[0]]), exceeded[kept])
            y = np.append(ranges[order[kept[0]]], ranges[order[kept]])
            axes.step(
                x,
                y,
                where="pre",
                color=colour,
                linestyle="--",
                label=f"{detail.site.label}: cycles that exceed the range",
            )
            stresses += [y[0], max(y[-1], 0.1 * strength, 0.02 * y[0])]
            counts += [0.5, exceeded[-1]]
    if required := lives.loads.required.get("cycles"):
        axes.axvline(required, color=GREY, linestyle=":", label="required life")
        counts.append(required)
    stresses = [stress for stress in stresses if stress > 0]
    axes.set(
        xscale="log",
        yscale="log",
        xlim=(min(counts) / 1.5, max(counts) * 1.5),
        ylim=(min(stresses) / 1.2, max(stresses) * 1.2),
    )
    plain_log_ticks(axes.yaxis)
    chart(axes, "Cycles", "Stress range, MPa")
    legend_below(figure, 2)
    caption = "The S-N curve, named with its strength at 2·10⁶ cycles after corrections, and "
    return finish(
        figure,
        "sn-curve",
        caption + ("this joint on it." if constant else "the exceedance diagram of the load as given."),
    )


def damage_picture(lives: Lives) -> Picture:
    detail = _governing(lives)
    ranges, counts, damages = _cycles_at(lives, detail, lives.loads.loading.spectrum)
    order = ranges.argsort()
    top = ranges[order][np.searchsorted(damages[order].cumsum(), 0.9995 * damages.sum())]
    edges = np.linspace(0, 1.05 * top, 31)
    figure, axes = canvas(2.9)
    axes.stairs(
        100 * np.histogram(ranges, edges, weights=damages)[0] / damages.sum(),
        edges,
        fill=True,
        color=BLUE,
        label="of the damage",
    )
    axes.stairs(
        100 * np.histogram(ranges, edges, weights=counts)[0] / counts.sum(), edges, color=INK, label="of the cycles"
    )
    chart(axes, f"Stress range at {detail.site.label}, MPa", "Share, %")
    legend_below(figure)
    return finish(figure, "damage", "Which ranges do the damage.")


def waves_picture(lives: Lives, seaway: Seaway) -> Picture:
    detail, spectrum, scatter = _governing(lives), seaway.spectrum, seaway.scatter
    damages = np.zeros(len(spectrum.scales))
    for state, (scale, count) in enumerate(zip(spectrum.scales, spectrum.counts, strict=True)):
        sea_state = Weibulls(np.array([scale]), spectrum.shape, np.array([count]), spectrum.mean)
        _, _, of_cycles = _cycles_at(lives, detail, sea_state)
        damages[state] = of_cycles.sum()
    figure, (left, middle, right) = canvas(3.3, 3, width_ratios=[1, 1, 1.25])
    felt = seaway.frequencies <= 1.3 * seaway.frequencies[seaway.transfer > 0.02 * seaway.transfer.max()].max()
    left.plot(seaway.frequencies[felt], seaway.transfer[felt], color=BLUE)
    chart(left, "Wave frequency, rad/s", "MPa per m of amplitude")
    probabilities = np.logspace(-0.05, -8, 60)
    middle.semilogx(probabilities, spectrum.range_exceeded(probabilities), color=BLUE, label="all sea states")
    middle.semilogx(probabilities, seaway.fitted.range_exceeded(probabilities), "--", color=RED, label="Weibull fit")
    middle.legend(frameon=False)
    chart(middle, "Probability of exceedance", "Nominal range, MPa")
    shares = 100 * damages / (damages.sum() or 1)
    cells = right.scatter(
        scatter.periods,
        scatter.heights,
        70,
        shares,
        marker="s",
        cmap="Blues",
        vmin=0,
        edgecolors="#d0d0d0",
        linewidths=0.4,
    )
    figure.colorbar(cells, label="Share of the damage, %")
    right.set(xlabel=f"T{scatter.period}, s", ylabel="Hs, m")
    return finish(
        figure, "waves", "The stress transfer function, the long-term distribution, and the damage of each sea state."
    )
