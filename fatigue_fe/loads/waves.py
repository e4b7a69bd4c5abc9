"""The long-term stress of a ship's hull girder in waves."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.spectra import Weibulls
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.loads.model import SEAS, Waves
from fatigue_fe.loads.seas import Scatter, sea_path
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.loads.wave_spectra import GRAVITY, wave_spectra
from fatigue_fe.records import TableRead

SEA_WATER = 1025  # kg/m³
YEAR = 365.25 * 86400  # s
FREQUENCIES = np.geomspace(0.05, 20, 3000)  # rad/s
NO_SEA = (
    'load.waves.scatter is left out, so the sea is "world-wide". IACS Rec. 34 has "north-atlantic-2022", and '
    '"north-atlantic-2001", which can leave a third of this life. Name one of the three.'
)


@dataclass(frozen=True)
class Seaway:
    frequencies: Floats  # rad/s
    transfer: Floats  # MPa per m of wave amplitude
    scatter: Scatter
    spectrum: Weibulls  # a Rayleigh distribution for each sea state
    mean_rate: float  # Hz
    fitted: Weibulls
    findings: list[Finding]
    tables: list[TableRead]


def box_hull_moment(omega: Floats, length: float, breadth: float, draught: float) -> Floats:
    """Midship bending moment per wave amplitude in head seas at rest (Jensen and Mansour), in N·m/m."""
    k = omega**2 / GRAVITY
    kl, kt = k * length, k * draught
    shape = np.exp(-kt) * (1 - kt) / kl**2 * (1 - np.cos(kl / 2) - kl / 4 * np.sin(kl / 2))
    return SEA_WATER * GRAVITY * breadth * length**2 * shape


def build_seaway(waves: Waves, years: float, mean: float, files: TableCache) -> Seaway:
    sea = waves.scatter or "world-wide"
    scatter = files.scatter(sea_path(sea) if sea in SEAS else sea)
    findings, omega = [remark("scatter table", text) for text in scatter.warnings], FREQUENCIES
    tables = [] if sea in SEAS else [scatter.table]
    if not waves.scatter:
        findings.append(remark("sea not named", NO_SEA))
    if waves.length and waves.breadth and waves.draught and waves.section_modulus:
        transfer = (
            np.abs(box_hull_moment(omega, waves.length, waves.breadth, waves.draught)) / waves.section_modulus / 1e6
        )
        findings.append(
            remark(
                "box hull in head seas",
                "The hull is a box at rest in head seas. That heading is on the safe side, but speed would add damage.",
            )
        )
        if not 3 <= waves.length / waves.breadth <= 12 or waves.draught > waves.breadth:
            findings.append(
                remark(
                    "unusual hull",
                    "load.waves has unusual proportions for a ship. Check length, breadth and draught, in m.",
                )
            )
    else:
        read = files.transfer(waves.transfer)
        given, stress, tables = read.frequencies, read.stresses, [*tables, read.table]
        findings += (remark("transfer table", text) for text in read.warnings)
        omega = np.union1d(omega[(omega > given[0]) & (omega < given[-1])], given[given > 0])
        transfer = np.interp(omega, given, stress)
        if (given[0] > 0.3 and stress[0] > 0.1 * stress.max()) or (given[-1] < 2.5 and stress[-1] > 0.1 * stress.max()):
            findings.append(
                remark(
                    "transfer function cut short",
                    f"load.waves.transfer covers {given[0]:.3g} to {given[-1]:.3g} rad/s and has not died out there. "
                    "It is taken as zero outside, which is on the unsafe side: extend the table.",
                )
            )
    response = wave_spectra(omega, scatter, waves) * transfer**2
    m0, m2 = np.trapezoid(response, omega), np.trapezoid(response * omega**2, omega)
    if m0.max() < 1e-12:
        raise InputError(
            "load.waves gives no stress in any sea state. Check the transfer function and its frequencies."
        )
    m0 = np.maximum(m0, 1e-20)
    rates = scatter.probabilities * np.sqrt(m2 / m0) / (2 * math.pi)
    spectrum = Weibulls(np.sqrt(8 * m0), 2.0, rates * years * YEAR * waves.at_sea, mean)
    return Seaway(omega, transfer, scatter, spectrum, float(rates.sum()), fit_weibull(spectrum), findings, tables)


def fit_weibull(spectrum: Weibulls) -> Weibulls:
    """Least squares on Weibull paper, over the exceedances from 10⁻¹ to 10⁻⁶, where the damage is done."""
    probabilities = np.logspace(-1, -6, 21)
    shape, offset = np.polyfit(np.log(spectrum.range_exceeded(probabilities)), np.log(-np.log(probabilities)), 1)
    return Weibulls(np.exp([-offset / shape]), float(shape), np.array([spectrum.count]), spectrum.mean)
