"""The long-term stress of a ship's hull girder in waves."""

import math
from dataclasses import dataclass

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fatigue.spectra import Weibulls
from fatigue_fe.findings import Finding, remark
from fatigue_fe.inputs.errors import InputError
from fatigue_fe.loads.model import Waves
from fatigue_fe.loads.seas import NORTH_ATLANTIC, Scatter
from fatigue_fe.loads.table_cache import TableCache
from fatigue_fe.records import TableRead

GRAVITY = 9.81  # m/s²
SEA_WATER = 1025  # kg/m³
YEAR = 365.25 * 86400  # s
FREQUENCIES = np.geomspace(0.05, 20, 3000)  # rad/s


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


def wave_spectra(omega: Floats, scatter: Scatter, kind: str) -> Floats:
    """(sea state, frequency), in m²·s."""
    if kind == "pierson-moskowitz":
        periods = 11.1 * np.sqrt(scatter.heights / GRAVITY)
        level = np.full(len(periods), 0.0081 * GRAVITY**2)
    else:
        periods = scatter.periods
        level = scatter.heights**2 / (4 * math.pi) * (2 * math.pi / periods) ** 4
    return level[:, None] / omega**5 * np.exp(-16 * math.pi**3 / (periods[:, None] * omega) ** 4)


def build_seaway(waves: Waves, years: float, mean: float, files: TableCache) -> Seaway:
    scatter = files.scatter(waves.scatter or NORTH_ATLANTIC)
    findings, omega = [remark("scatter table", text) for text in scatter.warnings], FREQUENCIES
    tables = [scatter.table] if waves.scatter else []
    if waves.length and waves.breadth and waves.draught and waves.section_modulus:
        transfer = (
            np.abs(box_hull_moment(omega, waves.length, waves.breadth, waves.draught)) / waves.section_modulus / 1e6
        )
        findings.append(
            remark(
                "box hull in head seas",
                "The hull is a box at rest in head seas all the time. That heading is on the safe side.",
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
    response = wave_spectra(omega, scatter, waves.spectrum) * transfer**2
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
