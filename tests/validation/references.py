"""Answers from outside this code. The tests hold the product to them, and docs/validation.md lists them.

reference-cases.json holds whole cases with [value, absolute tolerance] for some result keys, and names each source.
"""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import fatigue_fe
from fatigue_fe.joint.formulas import williams_exponent
from tests.support import PLATE_MODULUS, fillet, flush, joint, per_toe
from tests.validation import handbook

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Reference:
    case: str
    quantity: str
    value: float
    tolerance: float  # absolute
    source: str
    ours: Callable[[], float]


STORED = json.loads((HERE / "reference-cases.json").read_text())


@cache
def _result(place):
    entry = STORED[place]
    history = entry["case"].get("load", {}).get("history")
    return getattr(fatigue_fe, entry["command"])(
        entry["case"], set=history and {"load.history": str(HERE / history)}
    ).model_dump()


def _look_up(place, key):
    found = _result(place)
    for part in key.split("."):
        found = found[int(part) if isinstance(found, list) else part]
    return found


def _stored():
    for place, entry in enumerate(STORED):
        for key, (value, tolerance) in entry["expect"].items():
            yield Reference(entry["name"], key, value, tolerance, entry["source"], partial(_look_up, place, key))


def within(share, case, quantity, value, source, ours):
    return Reference(case, quantity, value, share * abs(value), source, ours)


def _closed_forms():
    def largest(case, key="hot_spot_max", sign=1):
        return lambda: (sign * per_toe(fatigue_fe.run(case), key)).max()

    yield within(1e-7, "Flat plate in tension", "hot-spot stress", 100, "exact", largest(flush()))
    yield within(1e-7, "Flat plate in bending", "hot-spot stress", 100, "exact", largest(flush(support="bending")))

    longest = flush(length=10_000, support="bending")
    yield within(1e-7, "The same, 1000 thicknesses long", "hot-spot stress", 100, "exact", largest(longest))

    # Slender, so that beam theory holds. The formulas give the stress at the kink, and the toes lie t/2 from it.
    t, length, angle = 2, 600, 0.2
    slender = partial(flush, t, length=length, angle=angle, analysis__straightening=True)
    peak, euler = math.radians(angle) * length / 2, math.pi**2 * PLATE_MODULUS * t**2 / 12 / (2 * length) ** 2
    for support, factor, half, euler_factor in (("pinned", 6, 1, 1), ("fixed", 3, 0.5, 4)):
        for name, relief, load in (("tanh", math.tanh, 2 * euler), ("tan", math.tan, -0.6 * euler_factor * euler)):
            beta = half * 2 * length / t * math.sqrt(3 * abs(load) / PLATE_MODULUS)
            value = abs(load) * (1 + factor * peak / t * relief(beta) / beta)
            case = slender(support=support, load=(max(load, 0), min(load, 0)))
            yield within(
                0.005,
                f"Slender kink, {support}",
                "hot-spot range",
                value,
                f"IIW's {name} formula",
                largest(case, "hot_spot_range"),
            )
    for support, factor in (("cantilever", 0.25), ("pinned", 1), ("fixed", 4), ("gripped", 4)):
        case = flush(t, length=length, support=support, load=(1, 0), analysis__straightening=True)
        yield within(
            0.001,
            f"Slender plate, {support}",
            "buckling stress",
            factor * euler,
            "Euler",
            lambda case=case: -fatigue_fe.run(case).buckling_stress,
        )
    clamping = PLATE_MODULUS * t * math.radians(angle) / (4 * length)
    case = flush(t, length=length, angle=angle, support="gripped")
    yield within(
        0.005,
        "Slender kink in grips",
        "clamping stress",
        clamping,
        "beam theory, E·t·α/(4l(1 − ν²))",
        largest(case, "clamping_stress"),
    )

    thick = partial(flush, 400, length=2000, analysis__notch=True)
    hole = thick(imperfection=[{"type": "pore", "x": 0, "y": 0, "diameter": 2}])
    yield within(0.002, "Small hole", "K_t", 3, "Kirsch", lambda: fatigue_fe.run(hole).pores[0].stress_range / 100)
    groove = thick(imperfection=[{"type": "undercut", "toe": "top_left", "depth": 1, "radius": 1}])
    yield within(
        0.002,
        "Small half-round groove",
        "K_t",
        3.065,
        "half-plane solution",
        lambda: fatigue_fe.run(groove).toes["top_left"].notch_range / 100,
    )
    yield within(
        2e-4, "Right-angled corner", "exponent 1 − λ", 0.4555, "Williams", partial(williams_exponent, math.pi / 2)
    )
    tolerance = cache(lambda: fatigue_fe.tolerance(joint(), cycles=5e5))
    yield within(
        0.01,
        "Tolerance for 500 000 cycles",
        "eccentricity.max",
        1.79612,
        "NGSolve, order 5",
        lambda: tolerance().eccentricity.max,
    )
    yield within(
        0.01, "Tolerance for 500 000 cycles", "angle.max", 0.455557, "NGSolve, order 5", lambda: tolerance().angle.max
    )
    yield within(
        0.01, "Tolerance for 500 000 cycles", "angle.min", -0.4057, "NGSolve, order 5", lambda: tolerance().angle.min
    )


def _roots_and_cracks():
    """The handbooks' formulas are fits, good to 0.5 % (Tada's) and to about 1 % (Frank and Fisher's)."""
    root = cache(lambda: fatigue_fe.run(fillet()).roots["top_left"])
    name = "Cruciform, 12 mm plates, 8 mm legs"
    yield within(1e-4, name, "throat stress", 100 * 12 / (2 * 8 / 2**0.5), "σt/2a", lambda: root().throat_range)
    value = 100 * handbook.cruciform_root(12, 8)
    yield within(0.01, name, "K at the root", value, "Frank and Fisher", lambda: root().stress_intensity_range)
    for name, support, at, formula, source in (
        ("Edge crack in tension", "pinned", "top", handbook.edge_in_tension, "Tada"),
        ("Edge crack in bending", "bending", "top", handbook.edge_in_bending, "Tada"),
        ("Centre crack", "pinned", "inside", handbook.centre_crack, "Tada"),
    ):
        case = flush(support=support, crack={"at": at, "depth": 1, "final_depth": 5})
        grown = cache(partial(fatigue_fe.crack, case))
        for depth, key in ((1, "stress_intensity_range"), (5, "final_stress_intensity_range")):
            ours = partial(lambda grown, key: getattr(grown(), key), grown, key)
            yield within(0.006, name, f"K at {depth / 10}t", 100 * formula(depth, 10), source, ours)


BY_CASE = {}
for reference in (*_closed_forms(), *_roots_and_cracks(), *_stored()):
    BY_CASE.setdefault((reference.case, reference.source), []).append(reference)
