"""From the [load] section to cycles of nominal stress."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.spectra import Cycles, Spectrum, Weibulls
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.joint.model import RingSection
from fatigue_fe.loads.counting import count_cycles
from fatigue_fe.loads.model import Load, LoadForm
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.records import TableRead

if TYPE_CHECKING:  # the readers of tables are loaded only for a load that has one
    from fatigue_fe.loads.waves import Seaway


@dataclass(frozen=True)
class CountedLoad:
    """The cycles of nominal stress that one form of load gives."""

    spectrum: Spectrum
    is_given_by_ranges: bool = False  # whether load.mean sets the level of any cycle
    once: Cycles | None = None  # a history counted as it stands; `spectrum` is then its count when it repeats
    duration: float | None = None  # of a history, by its clock, in s
    seaway: Seaway | None = None
    in_full: Spectrum | None = None  # where `spectrum` is only a few cycles that stand for it, or lacks its peak
    is_on_the_ring: bool = False  # whether its stresses depend on a tube's section
    findings: list[Finding] = field(default_factory=list)
    tables: list[TableRead] = field(default_factory=list)

    @property
    def peaks(self) -> Spectrum:
        """The spectrum that the load's peak is taken from."""
        return self.in_full or self.spectrum

    def coarsened(self, has_cut_off: bool = False) -> CountedLoad:
        """Give a copy with few cycles, for estimates. A curve that `has_cut_off` needs more of them."""
        cycles = self.spectrum.as_cycles()
        return replace(
            self, spectrum=cycles.coarse_by_range if has_cut_off else cycles.coarse, once=None, in_full=self.peaks
        )


def count_loads(load: Load, files: TableCache, ring: RingSection | None = None) -> list[CountedLoad]:
    """Count the cycles of each loading condition, or of the load's one form. A tube gives its `ring`."""
    if not load.condition:
        return [_read(load, load.years, files, ring)]
    counted_loads = []
    for place, condition in enumerate(load.condition):
        try:
            counted_loads.append(replace(_read(condition, load.years, files, ring), once=None))
        except InputError as error:
            own = f"load.condition.{place}."
            key = error.key and error.key.replace("load.", own)
            raise InputError(error.message.replace("load.", own), error.place, key) from None
    return counted_loads


def _read(load: LoadForm, years: float | None, files: TableCache, ring: RingSection | None) -> CountedLoad:
    """Count the cycles of one form of load, reading any table that it names."""
    mean = load.mean or 0.0
    if load.max is not None and load.min is not None:
        return CountedLoad(Cycles(np.array([load.max]), np.array([load.min]), np.array([load.cycles or 1.0])))
    if load.history is not None:
        from fatigue_fe.loads.history import read_history

        history = read_history(load, files.folder)
        count = count_cycles(history.parts)
        findings = [remark("history", text) for text in history.warnings]
        if not count.once.count:
            sentence = "The history never changes, so it holds no cycles. Check load.column."
            findings.append(remark("constant history", sentence))
        counted = CountedLoad(count.repeating, once=count.once, duration=history.duration, findings=findings)
        return replace(counted, in_full=_with_steady_parts(count.repeating, history.parts), tables=history.tables)
    if (weibull := load.weibull) is not None:
        scale = weibull.scale
        if weibull.range is not None and weibull.exceedance is not None:
            scale = weibull.range / (-math.log(weibull.exceedance)) ** (1 / weibull.shape)
        spectrum = Weibulls(np.array([scale]), weibull.shape, np.array([weibull.cycles]), mean)
        return CountedLoad(spectrum, is_given_by_ranges=True)
    if load.waves is not None and years is not None:
        from fatigue_fe.loads.waves import build_seaway

        seaway = build_seaway(load.waves, years, load.mean, files)
        return CountedLoad(
            seaway.spectrum, is_given_by_ranges=True, seaway=seaway, findings=seaway.findings, tables=seaway.tables
        )
    if isinstance(load.blocks, str):
        table = files.counted(load.blocks, load.scale, ring)
        counted_load = _from_blocks(table.ranges, table.means, table.counts, load.mean, table.by_ends)
        findings = list(table.findings)
        if load.scale and load.mean is not None and not np.isnan(table.means).all():
            raise InputError.about("load.mean", "is in MPa, and the table's own means take load.scale. Keep one kind.")
        if load.mean is not None and not counted_load.is_given_by_ranges:
            findings.append(remark("mean not used", "load.mean is not used: the table gives each block's own."))
        return replace(counted_load, findings=findings, tables=[table.table], is_on_the_ring=table.is_on_the_ring)
    rows = [
        (block.range, math.nan, block.cycles)
        if block.max is None or block.min is None
        else (block.max - block.min, (block.max + block.min) / 2, block.cycles)
        for block in load.blocks or []
    ]
    ranges, means, counts = np.array(rows, dtype=float).T
    return _from_blocks(ranges, means, counts, load.mean, not np.isnan(means).any())


def _with_steady_parts(cycles: Cycles, parts: list[Floats]) -> Cycles | None:
    """Add the stress of each part of a history that never changes, as a cycle that never comes. It may be the peak."""
    levels = [part[0] for part in parts if len(part) and part[0] == part[-1] and not np.ptp(part)]
    if not levels:
        return None
    return Cycles(
        np.append(cycles.highs, levels), np.append(cycles.lows, levels), np.pad(cycles.counts, (0, len(levels)))
    )


def _from_blocks(ranges: Floats, means: Floats, counts: Floats, mean: float | None, by_ends: bool) -> CountedLoad:
    """Make the cycles of some blocks, in which a block whose own mean is NaN takes the load's."""
    if mean is not None and by_ends:
        raise InputError.about("load.mean", "has no meaning for blocks that give max and min. Remove it.")
    if not counts.any():
        raise InputError.about("load.blocks", "has no cycles at all. Give at least one block a count above 0.")
    levels, used = np.where(np.isnan(means), mean or 0.0, means), counts > 0
    cycles = Cycles((levels + ranges / 2)[used], (levels - ranges / 2)[used], counts[used])
    return CountedLoad(cycles, is_given_by_ranges=bool(np.isnan(means).any()))
