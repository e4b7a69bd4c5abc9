"""From the [load] section to cycles of nominal stress."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from fatigue_fe.fatigue.counting import count_cycles
from fatigue_fe.fatigue.history import read_history
from fatigue_fe.fatigue.model import MAX_BLOCKS, Block, Load
from fatigue_fe.fatigue.spectra import Cycles, Spectrum, Weibulls
from fatigue_fe.fatigue.waves import Seaway, build_seaway
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables.columns import read_records


@dataclass(frozen=True)
class Loading:
    spectrum: Spectrum
    constant_amplitude: bool = False
    by_ranges: bool = False  # whether load.mean sets the level of any cycle
    once: Cycles | None = None  # a history counted as it stands; `spectrum` is then its count when it repeats
    seaway: Seaway | None = None
    findings: list[Finding] = field(default_factory=list)

    def coarsened(self) -> "Loading":
        """With few cycles, for estimates."""
        return replace(self, spectrum=self.spectrum.as_cycles().coarse, once=None)


def read_loading(load: Load, folder: Path) -> Loading:
    mean = load.mean or 0.0
    if load.max is not None and load.min is not None:
        return Loading(Cycles(np.array([load.max]), np.array([load.min]), np.array([load.cycles or 1.0])), True)
    if load.history is not None:
        parts, findings = read_history(folder / load.history, load)
        count = count_cycles(parts)
        if not count.once.count:
            findings.append(
                remark("constant history", "The history never changes, so it holds no cycles. Check load.column.")
            )
        return Loading(count.repeating, once=count.once, findings=findings)
    if (weibull := load.weibull) is not None:
        scale = weibull.scale
        if weibull.range is not None and weibull.exceedance is not None:
            scale = weibull.range / (-math.log(weibull.exceedance)) ** (1 / weibull.shape)
        return Loading(Weibulls(np.array([scale]), weibull.shape, np.array([weibull.cycles]), mean), by_ranges=True)
    if load.waves is not None and load.years is not None:
        seaway = build_seaway(load.waves, load.years, mean, folder)
        return Loading(seaway.spectrum, by_ranges=True, seaway=seaway, findings=seaway.findings)
    if isinstance(load.blocks, str):
        records = read_records(folder / load.blocks, Block, MAX_BLOCKS)
        return _from_blocks(records.sections, load.mean, [remark("table of blocks", text) for text in records.warnings])
    return _from_blocks(load.blocks or [], load.mean, [])


def _from_blocks(blocks: list[Block], mean: float | None, findings: list[Finding]) -> Loading:
    by_ranges = any(block.range is not None for block in blocks)
    if mean is not None and not by_ranges:
        raise InputError("load.mean has no meaning for blocks that give max and min. Remove it.")
    level = mean or 0.0
    rows = [
        (b.max, b.min, b.cycles) if b.range is None else (level + b.range / 2, level - b.range / 2, b.cycles)
        for b in blocks
        if b.cycles
    ]
    if not rows:
        raise InputError("load.blocks has no cycles at all. Give at least one block a count above 0.")
    return Loading(Cycles(*np.array(rows, dtype=float).T), by_ranges=by_ranges, findings=findings)
