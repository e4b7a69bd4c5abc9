"""`weld check`: the static strength of a weld group."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from fatigue_fe.records import ROUND_OFF, Check, Result, Step, check, digits, endless_as_none
from fatigue_fe.welds.criteria import ENDS, LONG_LAP, PARTIAL_FACTOR, Loaded, WorstPoint
from fatigue_fe.welds.group_model import GroupCase
from fatigue_fe.welds.working import working

SOURCES = {"iso": "ISO formula", "en1993": "EN 1993-1-8"}
LEAST_THROAT = 3.0  # mm
LARGEST_THROAT = 0.7  # of the thinnest part


class WeldCheckResult(Result):
    """The result of `weld_check`, in mm, N and MPa.

    Example: result.safety_factor, result.required_throat
    """

    command: str = "weld check"
    input: GroupCase
    equivalent_stress: float
    allowable_stress: float
    safety_factor: float | None  # None with no load
    max_force: float | None  # N; None with no force
    required_throat: float | None  # by strength alone; None where no throat is enough
    required_length: float | None  # of each weld of a pattern
    worst_point: WorstPoint
    steps: list[Step]


def check_group(case: GroupCase) -> WeldCheckResult:
    """Check the static strength of a weld group, and find the throat and the length that it needs."""
    loaded = Loaded.of(case)
    equivalent, utilisation = loaded.equivalent(ENDS), loaded.utilisation()
    worst = np.unravel_index(equivalent.argmax(), equivalent.shape)
    place = complex(loaded.lines.ends[worst])
    normal, across, along = (float(part[worst]) for part in loaded.components(ENDS))
    position = place.real, place.imag
    point = WorstPoint(position=position, normal=normal, transverse_shear=across, longitudinal_shear=along)
    safety_factor = endless_as_none(1 / utilisation if utilisation > 1e-100 else math.inf)
    force = float(np.linalg.norm(loaded.force))
    throat = _least_size(lambda size: Loaded.of(case, throat=size).utilisation())
    length = _required_length(loaded) if case.group.pattern else None
    line_forces = loaded.lines.line_forces(loaded.force, loaded.moment, ENDS)
    steps = list(working(loaded, point, [float(part[worst]) for part in line_forces]))
    return WeldCheckResult(
        input=case,
        equivalent_stress=equivalent.max(),
        allowable_stress=loaded.limit().value,
        safety_factor=safety_factor,
        max_force=force * safety_factor if force and safety_factor else None,
        required_throat=throat,
        required_length=length,
        worst_point=point,
        steps=steps,
        checks=list(_checks(loaded, steps[-2], throat)),
        warnings=list(_warnings(loaded, throat)),
    )


def _required_length(loaded: Loaded) -> float | None:
    def utilisation(length: float) -> float:
        return Loaded.of(loaded.case, length=length).utilisation()

    # With the reduction for a long lap, a side weld is strongest at three times that length.
    strongest = 3 * LONG_LAP * loaded.throat
    length = _least_size(utilisation, strongest if utilisation(strongest) <= 1 else 1e6)
    return None if length is None else max(length, loaded.least_length)


def _least_size(utilisation: Callable[[float], float], high: float = 1e6) -> float | None:
    """Find the size from which the utilisation stays at or below 1, up to `high`.

    The answer is 0 if any size will do, and None if none will.
    """
    if utilisation(high) > 1:
        return None
    while utilisation(high / 2) <= 1:
        high /= 2
        if high < 1e-3:
            return 0.0
    low = high / 2
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if utilisation(middle) > 1 else (low, middle)
    return high


def _checks(loaded: Loaded, equivalent: Step, throat: float | None) -> Iterator[Check]:
    group, source = loaded.case.group, SOURCES[loaded.case.strength.criterion]
    needed, share = math.ceil(100 * (throat or 0)) / 100, LARGEST_THROAT if group.type == "fillet" else 1
    remedy = f"A throat of {needed:g} mm would pass." if throat else "No throat is enough."
    if group.thickness and needed > share * group.thickness:
        remedy = f"It needs a throat of {needed:g} mm, which the parts are too thin for. Lengthen the welds."
    allowed = loaded.limit().value
    yield check("equivalent stress", equivalent.value, "<=", allowed, "MPa", source, equivalent.numbers, remedy)
    normal, limit = loaded.normal_stress()
    if limit < math.inf:
        formula = f"σ⊥ ≤ 0.9·f_u/{PARTIAL_FACTOR}"
        yield check("normal stress", normal, "<=", limit, "MPa", source, formula, remedy, "Normal stress σ⊥")
    if group.type == "fillet":
        remedy = f"Build the throat up to {LEAST_THROAT:g} mm."
        yield check("least throat", group.throat, ">=", LEAST_THROAT, "mm", "workmanship", remedy=remedy)
    if group.thickness is not None:
        formula = f"a ≤ {share:g}·{group.thickness:g}"
        largest, remedy = share * group.thickness, "Use thinner and longer welds, or thicker parts."
        yield check("largest throat", group.throat, "<=", largest, "mm", "workmanship", formula, remedy)
    shortest = float(loaded.lines.run_lengths.min())
    if shortest < loaded.least_length * (1 - ROUND_OFF):
        remedy = "So short a fillet carries no load. Lengthen it, or leave it out of the group."
        yield check("shortest weld", shortest, ">=", loaded.least_length, "mm", source, "max(30, 6·a)", remedy)


def _warnings(loaded: Loaded, throat: float | None) -> Iterator[str]:
    case, group, lines = loaded.case, loaded.case.group, loaded.lines
    stress, limit = float(loaded.equivalent(ENDS).max()), loaded.limit().value
    if stress == 0:
        yield "The group carries no load. Give load.force or load.moment."
    elif stress < 0.01 * limit:
        yield f"The stress is only {digits(stress, 2)} MPa. If the load is in kN or N·m, give it in N and N·mm."
    elif 0 < np.linalg.norm(case.load.moment) < 1e-3 * limit * loaded.throat * (lines.ixx + lines.iyy) / lines.length:
        yield "load.moment is too small to matter. If it is in N·m or kN·m, give it in N·mm."
    if case.strength.criterion == "en1993" and group.type == "butt" and case.strength.yield_strength is None:
        yield "The plate's yield was not checked, and a butt weld is no stronger. Give strength.yield_strength."
    if loaded.reduction < 1:
        yield (
            f"The welds run for {digits(loaded.lap_length)} mm along the force, more than {LONG_LAP} throats. "
            f"They are taken as a lap, with {loaded.reduction:.3g} of their strength."
        )
    if lines.length < 3 * loaded.throat:
        yield f"The welds are only {lines.length:.3g} mm long in all. If they are in metres, give mm."
    if group.type == "fillet" and throat is not None and stress and max(throat, group.throat) < LEAST_THROAT:
        yield f"Strength alone asks for a throat of {throat:.2f} mm. Use at least {LEAST_THROAT:g} mm."
    if group.type == "fillet" and throat and group.thickness and throat > LARGEST_THROAT * group.thickness:
        yield f"The required throat is more than {LARGEST_THROAT} of the thinnest part. Lengthen the welds instead."
