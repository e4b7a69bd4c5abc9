"""The long-term stress of a ship's hull girder in waves."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.spectra import Weibulls
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.loads.headings import STEP, Directions, amplitudes_toward, spread_directions
from fatigue_fe.loads.model import SEAS, Waves
from fatigue_fe.loads.seas import Scatter, sea_path
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.loads.transfer import MAX_FREQUENCIES, Transfer
from fatigue_fe.loads.transfer_columns import KNOT
from fatigue_fe.loads.wave_spectra import GRAVITY, wave_spectra
from fatigue_fe.records import TableRead
from fatigue_fe.tables.matrix import open_end_findings
from fatigue_fe.tables.units import YEAR

SEA_WATER = 1025  # kg/m³
FREQUENCIES = np.geomspace(0.05, 20, 3000)  # rad/s
HEAD_SEAS = spread_directions([180], 0)
BOX = "The hull is a box at rest in head seas. That heading is on the safe side, but speed would add damage."
AT_REST = (
    "Neither the transfer function nor load.waves.speed gives a speed, so the ship is taken at rest. Give it, or 0."
)
NO_SEA = (
    'load.waves.scatter is left out, so the sea is "world-wide". IACS Rec. 34 has "north-atlantic-2022", and '
    '"north-atlantic-2001", which can leave a third of this life. Name one of the three.'
)


@dataclass(frozen=True)
class Seaway:
    """The long-term stress ranges of a hull in a sea, with the steps that led to them."""

    frequencies: Floats  # rad/s
    transfer: Floats  # MPa per m of wave amplitude; the largest of any direction
    scatter: Scatter
    headings: list[float]  # none for a transfer function of one heading
    scales: Floats  # (sea state, heading): of each one's Rayleigh distribution
    counts: Floats
    spectrum: Weibulls  # all of them
    mean_rate: float  # Hz
    fitted: Weibulls
    findings: list[Finding]
    tables: list[TableRead]


@dataclass(frozen=True)
class _WaveStress:
    """The stress that waves from each direction cause."""

    frequencies: Floats
    stress: Floats  # (direction, frequency), MPa per m of wave amplitude
    directions: Directions
    is_directional: bool
    speed: float  # knots
    findings: list[Finding]
    tables: list[TableRead]


def box_hull_moment(omega: Floats, length: float, breadth: float, draught: float) -> Floats:
    """Give a box hull's midship bending moment per wave amplitude, in N·m/m.

    The hull is at rest in head seas (Jensen and Mansour).
    """
    k = omega**2 / GRAVITY
    kl, kt = k * length, k * draught
    shape = np.exp(-kt) * (1 - kt) / kl**2 * (1 - np.cos(kl / 2) - kl / 4 * np.sin(kl / 2))
    return SEA_WATER * GRAVITY * breadth * length**2 * shape


def build_seaway(waves: Waves, years: float, given_mean: float | None, files: TableCache) -> Seaway:
    """Sum the Rayleigh distributions of stress range over all sea states and headings, for so many years."""
    sea, mean = waves.scatter or "world-wide", given_mean or 0.0
    scatter = files.scatter(sea_path(sea) if sea in SEAS else sea)
    findings = [remark("scatter table", text) for text in scatter.warnings]
    tables = [] if sea in SEAS else [scatter.table]
    if not waves.scatter:
        findings.append(remark("sea not named", NO_SEA))
    if waves.transfer is None:
        wave_stress = _box_hull(waves)
    else:
        wave_stress = _from_table(waves, files.transfer(waves.transfer, given_mean is not None))
    omega, directions = wave_stress.frequencies, wave_stress.directions
    encounter = omega - omega**2 * wave_stress.speed * KNOT * np.cos(np.radians(directions.angles))[:, None] / GRAVITY
    widths = np.gradient(omega) * np.r_[0.5, np.ones(len(omega) - 2), 0.5]  # of the trapezoidal rule
    spectra = wave_spectra(omega, scatter, waves) * widths
    m0, m2 = (spectra @ (directions.weights @ (wave_stress.stress * factor) ** 2).T for factor in (1, encounter))
    if m0.max() < 1e-12:
        fault = "gives no stress in any sea state. Check the transfer function and its frequencies."
        raise InputError.about("load.waves", fault)
    m0 = np.maximum(m0, 1e-20)
    rates = scatter.probabilities[:, None] * np.sqrt(m2 / m0) / (2 * math.pi) / m0.shape[1]
    scales, counts = np.sqrt(8 * m0), rates * years * YEAR * waves.at_sea
    is_open_ended = np.broadcast_to(scatter.is_open_ended[:, None], scales.shape)
    findings += open_end_findings(scatter.table.file, scales, counts, is_open_ended)
    spectrum = Weibulls(scales[:, 0], 2.0, counts[:, 0], mean) if m0.shape[1] == 1 else _merged(scales, counts, mean)
    return Seaway(
        omega,
        wave_stress.stress.max(axis=0),
        scatter,
        directions.headings.tolist() if wave_stress.is_directional else [],
        scales,
        counts,
        spectrum,
        float(rates.sum()),
        fit_weibull(spectrum),
        findings + wave_stress.findings,
        tables + wave_stress.tables,
    )


def _box_hull(waves: Waves) -> _WaveStress:
    assert waves.length and waves.breadth and waves.draught and waves.section_modulus
    moment = box_hull_moment(FREQUENCIES, waves.length, waves.breadth, waves.draught)
    findings = [remark("box hull in head seas", BOX)]
    if not 3 <= waves.length / waves.breadth <= 12 or waves.draught > waves.breadth:
        sentence = "load.waves has unusual proportions for a ship. Check length, breadth and draught, in m."
        findings.append(remark("unusual hull", sentence))
    return _WaveStress(
        FREQUENCIES, np.abs(moment[None]) / waves.section_modulus / 1e6, HEAD_SEAS, False, 0.0, findings, []
    )


def _from_table(waves: Waves, read: Transfer) -> _WaveStress:
    is_directional = len(read.curves) > 1
    if read.is_moment:
        waves.require("a moment per wave amplitude", needs=["section_modulus"], prefix="load.waves.")
    else:
        waves.require("a table of stress", refuses=["section_modulus"], prefix="load.waves.")
    if not is_directional:
        waves.require("a transfer function of one heading", refuses=("headings", "spreading"), prefix="load.waves.")
    given = np.unique(np.concatenate([curve.frequencies for curve in read.curves.values()]))
    within = FREQUENCIES[(given[0] < FREQUENCIES) & (given[-1] > FREQUENCIES)]
    omega = np.union1d(within, given[given > 0][:: 1 + len(given) // (MAX_FREQUENCIES + 1)])
    curves = {
        180.0 if heading is None else heading: np.interp(omega, curve.frequencies, curve.values, 0, 0)
        for heading, curve in read.curves.items()
    }
    directions = spread_directions(list(curves), 0)
    if is_directional:
        own = SEAS.get(waves.scatter or "", SEAS["world-wide"])["spreading"]
        headings = waves.headings or np.arange(0, 360, STEP).tolist()
        directions = spread_directions(headings, own if waves.spreading is None else waves.spreading)
    amplitudes, findings = amplitudes_toward(directions.angles, curves)
    stress = amplitudes / (waves.section_modulus or 1)
    findings += [remark("transfer table", text) for text in read.warnings]
    large = 0.1 * max(map(np.max, curves.values()))
    for curve in read.curves.values():
        (low, high), (first, last) = curve.frequencies[[0, -1]], curve.values[[0, -1]]
        if (low > 0.3 and first > large) or (high < 2.5 and last > large):
            sentence = (
                f"load.waves.transfer covers {low:.3g} to {high:.3g} rad/s and has not died out there. "
                "It is taken as zero outside, which is on the unsafe side: extend the table."
            )
            findings.append(remark("transfer function cut short", sentence))
            break
    speed = read.speed if waves.speed is None else waves.speed
    if speed is None:
        findings.append(remark("ship at rest", AT_REST))
    elif read.speed is not None and abs(speed - read.speed) > 0.5:
        sentence = f"load.waves.speed is {speed:g} knots, but the transfer function is for {read.speed:.3g}."
        findings.append(remark("speed differs from the file's", sentence))
    return _WaveStress(omega, stress, directions, is_directional, speed or 0.0, findings, [read.table])


def _merged(scales: Floats, counts: Floats, mean: float) -> Weibulls:
    """Merge the Rayleigh distributions that lie within 2 % of each other.

    Each merged one does the damage of its parts at slope 4.
    """
    bins = np.unique(np.round(50 * np.log(np.maximum(scales, 1e-4 * scales.max()))), return_inverse=True)[1].ravel()
    total, fourth = (np.bincount(bins, (counts * scales**power).ravel()) for power in (0, 4))
    return Weibulls((fourth[total > 0] / total[total > 0]) ** 0.25, 2.0, total[total > 0].astype(float), mean)


def fit_weibull(spectrum: Weibulls) -> Weibulls:
    """Fit one Weibull distribution to a spectrum, by least squares on Weibull paper.

    The fit covers the exceedances from 10⁻¹ to 10⁻⁶, where the damage is done.
    """
    probabilities = np.logspace(-1, -6, 21)
    shape, offset = np.polyfit(np.log(spectrum.range_exceeded(probabilities)), np.log(-np.log(probabilities)), 1)
    return Weibulls(np.exp([-offset / shape]), float(shape), np.array([spectrum.count]), spectrum.mean)
