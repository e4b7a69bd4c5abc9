"""Our lives against published fatigue tests: python -m benchmarks.published TABLE.csv [PICTURE.png]

The table has a row for each specimen, with the columns series, joint (butt or stiffener), treatment, thickness,
yield_strength, stress_ratio, eccentricity (may be empty), cycles, range and run_out (0 or 1).
"""

import csv
import math
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import fatigue_fe
from fatigue_fe.output.canvas import INK, SERIES, canvas, chart, legend_below

JOINTS = ("butt", "stiffener")
TREATMENTS = {"none": "as welded", "ground": "ground", "tig": "TIG dressed", "hfmi": "peened"}
OFFSET_SERIES = ("3974", "3975", "3976")  # one laboratory's 6 mm butts; the first is nominally aligned
COMPARED_AT = 3e5  # cycles, where all three have specimens
LONGEST_DRAWN = 1e8


@dataclass(frozen=True)
class Specimen:
    series: str
    joint: str
    treatment: str
    thickness: float
    yield_strength: float
    stress_ratio: float
    eccentricity: float
    cycles: float
    range: float
    run_out: bool

    def case(self) -> dict[str, Any]:
        """A perfect joint. The tests give no shapes, so these are usual ones."""
        t, highest = self.thickness, self.range / (1 - self.stress_ratio)
        plate = {"thickness": t, "length": 15 * t}
        shapes = {
            "butt": {"cap": {"width": 1.5 * t, "height": 0.15 * t}, "root": {"width": 0.7 * t, "height": 0.1 * t}},
            "stiffener": {"stiffener": {"thickness": t, "height": 4 * t, "sides": "both"}, "weld": {"leg": 0.6 * t}},
        }
        return {
            "joint": {"type": self.joint, "left": plate, "right": plate, **shapes[self.joint]},
            "material": {"yield_strength": self.yield_strength},
            "load": {"support": "fixed", "max": highest, "min": self.stress_ratio * highest},
            "fatigue": {"treatment": self.treatment},
        }

    def lives(self) -> tuple[float, float]:
        """Of the perfect joint, and with IIW's least SCF for its kind."""
        perfect = fatigue_fe.run(self.case())
        allowed = fatigue_fe.run(self.case(), set={"fatigue.least_scf": perfect.input.joint.least_scf})
        return perfect.life.cycles or math.inf, allowed.life.cycles or math.inf


def read_specimens(path: Path) -> list[Specimen]:
    specimens = []
    with path.open(encoding="utf-8-sig", newline="") as file:
        for number, row in enumerate(csv.DictReader(file), 2):
            try:
                row["eccentricity"] = row["eccentricity"] or "0"
                if row["joint"] not in JOINTS or row["treatment"] not in TREATMENTS:
                    raise ValueError(f"{row['joint']} with {row['treatment']} is not known")
                figures = ("thickness", "yield_strength", "stress_ratio", "eccentricity", "cycles", "range")
                texts = {name: row[name] for name in ("series", "joint", "treatment")}
                specimens.append(
                    Specimen(**texts, **{name: float(row[name]) for name in figures}, run_out=bool(int(row["run_out"])))
                )
            except (KeyError, TypeError, ValueError) as error:
                sys.exit(f"{path}, row {number}: cannot read {error}.\n\n{__doc__}")
    return specimens


def _grouped(specimens: Iterable[Specimen]) -> list[list[Specimen]]:
    def kind(specimen: Specimen) -> tuple[str, int]:
        return specimen.joint, list(TREATMENTS).index(specimen.treatment)

    return [list(group) for _, group in groupby(sorted(specimens, key=kind), kind)]


def margins(lives: dict[Specimen, tuple[float, float]], broken: list[Specimen]) -> Iterator[str]:
    yield "| Joint | Toes | Broken | Early, perfect joint | Median margin | Early, with `least_scf` | Median margin |"
    yield "|---|---|--:|--:|--:|--:|--:|"
    for group in _grouped(broken):
        cells = [group[0].joint, TREATMENTS[group[0].treatment], str(len(group))]
        for way in (0, 1):
            ratios = [one.cycles / lives[one][way] for one in group]
            early = sum(ratio < 1 for ratio in ratios)
            cells += [f"{100 * early / len(group):.1f} % ({early})", f"{median(ratios):.1f}"]
        yield f"| {' | '.join(cells)} |"


def offsets(broken: list[Specimen]) -> Iterator[str]:
    """Each series' own mean line gives its tested strength. Our loss is that of the largest hot-spot range."""
    series = [[one for one in broken if one.series == name] for name in OFFSET_SERIES]
    if not all(series):
        return
    yield "| Series | Offset, mm | Broken | Strength, MPa | Tested loss | Our loss |"
    yield "|---|--:|--:|--:|--:|--:|"
    aligned: np.ndarray | None = None
    for group in series:
        first = group[0]
        slope, level = np.polyfit(*np.log([[one.range for one in group], [one.cycles for one in group]]), 1)
        strength = math.exp((math.log(COMPARED_AT) - level) / slope)
        ours = fatigue_fe.run(first.case(), set={"misalignment.eccentricity": first.eccentricity})
        found = np.array([strength, first.range / ours.life.stress_range])
        aligned = found if aligned is None else aligned
        losses = " | ".join(f"{100 * loss:.0f} %" for loss in 1 - found / aligned)
        yield f"| {first.series} | {first.eccentricity:g} | {len(group)} | {strength:.0f} | {losses} |"


def draw(lives: dict[Specimen, tuple[float, float]], path: Path) -> None:
    figure, panels = canvas(4.6, 2, sharex=True, sharey=True)
    groups = _grouped(lives)
    for way, (axes, title) in enumerate(zip(panels, ("Perfect joint", "With least_scf"), strict=True)):
        for group in groups:
            first, ours = group[0], [min(lives[one][way], LONGEST_DRAWN) for one in group]
            style = {"color": SERIES[list(TREATMENTS).index(first.treatment)], "markersize": 3.5, "fillstyle": "none"}
            label, marker = f"{first.joint}, {TREATMENTS[first.treatment]}", "o" if first.joint == "butt" else "^"
            axes.loglog(ours, [one.cycles for one in group], marker, label=label, **style)
        axes.plot([5e3, 2e7], [5e3, 2e7], color=INK, linewidth=1, label="below this line it broke early")
        chart(axes, "Our life, cycles", "" if way else "Tested life, cycles")
        axes.set(title=title, ylim=(5e3, 2e7))
    legend_below(figure)
    figure.savefig(path, dpi=130)


def main(table: Path, picture: Path | None = None) -> None:
    specimens = read_specimens(table)
    broken = [one for one in specimens if not one.run_out]
    lives = {one: one.lives() for one in broken}
    print(
        *margins(lives, broken), f"\nLeft out: {len(specimens) - len(broken)} run-outs.\n", *offsets(broken), sep="\n"
    )
    if picture:
        draw(lives, picture)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or not Path(sys.argv[1]).is_file():
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
