"""Valid joint cases from a seed. Every key and choice of the joint case is drawn here, or excused with a reason."""

from pathlib import Path
from random import Random

from fatigue_fe import InputError
from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.source import read_source
from fatigue_fe.loads.model import SEAS
from tests.laws.features import FEATURES, PAIRS

TABLES = Path(__file__).parent / "tables"
TOES = ["top_left", "top_right", "bottom_left", "bottom_right"]
DNV_CLASSES = ["B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]
EXCUSED = {
    "format": "has one value",
    "title": "is only shown",
    "misalignment.heights": "is made from each case, by the law of heights",
}
EXCUSED |= {f"job.{name}": "is only shown" for name in ("project", "reference", "revision", "logo", "prepared_by")}


class Draw(Random):
    def chance(self, share):
        return self.random() < share

    def between(self, low, high):
        return float(f"{self.uniform(low, high):.4g}")

    def spread(self, low, high):
        """Evenly in the logarithm."""
        return float(f"{low * (high / low) ** self.random():.4g}")

    def some(self, share, **keys):
        """Each of these keys, by chance."""
        return {name: value for name, value in keys.items() if self.chance(share)}


def draw_case(seed):
    """Every other seed has the next of the pairs of features."""
    return draw_with(Draw(seed), PAIRS[seed // 2 % len(PAIRS)] if seed % 2 else ())


def draw_with(draw, features):
    for _ in range(200_000):
        case = _case(draw)
        if all(FEATURES[name](case) for name in features):
            try:
                read_source(case).parse(JointCase).outlines()
            except InputError:
                continue
            return case
    raise AssertionError(f"No case has {features}. Widen the generator, or list them as refused together.")


def _case(draw):
    t = draw.spread(3.5, 60)
    joint = draw.choice([_butt, _butt, _girth, _cruciform, _stiffener])(draw, t)
    toes = TOES[:2] if joint.get("stiffener", {}).get("sides") == "top" else TOES
    aluminium = draw.chance(0.1)
    joint |= draw.some(0.03, undercut=draw.between(0.2, 0.9) * min(t / 6, 1))
    analysis = draw.some(0.12, straightening=True, notch=True, tolerance=draw.spread(6e-4, 5e-3))
    analysis |= draw.some(0.2, read_out=draw.choice(["iiw", "dnv"]))
    load = _load(draw, draw.spread(30, 330) / (2.5 if aluminium else 1), joint["type"] == "girth")
    if joint["type"] == "girth":
        analysis.pop("straightening", None)
    case = {
        "joint": joint,
        "misalignment": _misalignment(draw, t, joint),
        "material": {"youngs_modulus": 70_000, "poisson_ratio": 0.33, "yield_strength": draw.between(120, 260)}
        if aluminium
        else draw.some(0.3, yield_strength=draw.choice([235, 460, 690])),
        "load": load,
        "analysis": analysis,
        "fatigue": _curve(draw, aluminium, toes) | _options(draw, joint, analysis) | _required(draw, load),
    }
    if analysis.get("notch") and draw.chance(0.4):
        undercut = {"type": "undercut", "toe": draw.choice(toes), "depth": draw.between(0.01, 0.05) * t}
        pore = {"type": "pore", "x": 0.05 * t, "y": draw.between(-0.2, 0.2) * t, "diameter": 0.1 * t}
        case["imperfection"] = [draw.choice([undercut, undercut | {"radius": 1}, pore])]
    if draw.chance(0.08):
        case["quality"] = {
            "required": draw.choice(["B", "C", "D", "D", *["iacs", "iacs-other"] * (joint["type"] != "stiffener")])
        }
    if draw.chance(0.05):
        case["quality"] = case.get("quality", {}) | {"nominal_class": draw.between(20, 80) / (2.5 if aluminium else 1)}
    if draw.chance(0.06):
        case["crack"] = _crack(draw, t, toes, joint["type"] == "cruciform" and joint["weld"]["penetration"] != "full")
        if (toe := case.get("imperfection", [{}])[0].get("toe")) and case["crack"]["at"] in toes:
            case["crack"]["at"] = toe
        if case["crack"]["at"] != "root" and "toughness" not in case["crack"] and not aluminium and draw.chance(0.7):
            case["material"] = {"yield_strength": 355, "ultimate_strength": 490}
            case["fracture"] = draw.choice([{"toughness": draw.spread(1500, 6000)}, {"ctod": 0.15}, {"charpy": 47}])
            case["fracture"] |= draw.some(
                0.5, residual_stress=draw.between(0, 355), yielding=draw.choice(["plateau", "continuous"])
            )
    return case


def _plates(draw, t, unequal):
    thicknesses = [t, t * draw.between(1.1, 2) if unequal else t]
    draw.shuffle(thicknesses)
    slenderness = draw.spread(9, 70)
    plates = [{"thickness": one, "length": one * slenderness * draw.between(0.8, 1.25)} for one in thicknesses]
    return {"left": plates[0], "right": plates[1]} | draw.some(
        unequal, alignment=draw.choice(["centre", "top", "bottom"])
    )


def _butt(draw, t):
    def bead(low, high):
        width = t * draw.between(low, high)
        return {"width": width, "height": draw.choice([0, 1, 1, 1]) * width * draw.between(0.04, 0.2)}

    unequal = draw.chance(0.35)
    joint = {"type": "butt", "cap": bead(1, 2.2), "root": bead(0.5, 1.2)} | _plates(draw, t, unequal)
    if draw.chance(0.1):
        width, crest = joint["cap"]["width"], joint["cap"]["width"] * draw.between(0.05, 0.12)
        joint["cap"] = {
            "profile": [
                [width * along, crest * above]
                for along, above in zip(
                    (0, 0.25, 0.5, 0.75, 1), (0, 1, draw.choice([draw.between(0.7, 1.1), -1]), 0.8, 0), strict=True
                )
            ]
        }
    joint |= draw.some(0.3, welded=draw.choice(["both-sides", "on-backing", "one-side", "one-side-unchecked"]))
    return joint | draw.some(0.6 * unequal, taper=draw.choice([3, 4, 6]))


def _girth(draw, t):
    joint = _butt(draw, t) | {"type": "girth", "diameter": t * draw.spread(10, 500)}
    keeps = ["thickness", *draw.some(0.15, length=True)]
    return joint | {side: {name: joint[side][name] for name in keeps} for side in ("left", "right")}


def _weld(draw, t):
    leg = t * draw.between(0.4, 1)
    weld = {"leg": leg, "penetration": draw.choice([0, 0, t * draw.between(0.05, 0.2), "full"])}
    return weld | draw.some(0.25, cross_leg=leg * draw.between(0.7, 1.4))


def _cruciform(draw, t):
    cross = {"thickness": t * draw.between(0.7, 1.6), "height": t * draw.between(8, 25), "restrained": draw.chance(0.4)}
    return {"type": "cruciform", "cross": cross, "weld": _weld(draw, t)} | _plates(draw, t, draw.chance(0.3))


def _stiffener(draw, t):
    bar = {
        "thickness": t * draw.between(0.6, 1.3),
        "height": t * draw.between(4, 10),
        "sides": draw.choice(["top", "both"]),
    }
    return {"type": "stiffener", "stiffener": bar, "weld": _weld(draw, t)} | _plates(draw, t, False)


def _misalignment(draw, t, joint):
    measures = _measures(draw, t, joint) | draw.some(0.15, offset_sign=draw.choice(["known", "unknown"]))
    if not draw.chance(0.03):  # it takes five solves
        return measures
    errors = {"angle_uncertainty": draw.between(0.01, 0.15)}
    errors |= draw.some(joint["type"] != "stiffener", offset_uncertainty=t * draw.between(0.002, 0.02))
    return measures | errors | draw.some(0.5 * (joint["type"] != "girth"), bow_uncertainty=t * draw.between(0, 0.02))


def _measures(draw, t, joint):
    offset = {} if joint["type"] == "stiffener" else {"eccentricity": t * draw.between(-0.2, 0.2)}
    if joint["type"] == "girth" or draw.chance(0.6):
        return draw.some(0.65, **offset, angle=draw.between(-1.5, 1.5))
    length = joint["left"]["length"]
    bows = {f"{side}_bow": joint[side]["length"] * draw.between(-0.005, 0.005) for side in ("left", "right")}
    kink = draw.choice([{"peaking": length * draw.between(-0.01, 0.01)}, {"angle": draw.between(-1, 1)}])
    return (
        offset
        | kink
        | draw.choice([bows, bows, draw.some("peaking" in kink, straight_edge=length * draw.choice([1, 3]))])
    )


def _load(draw, size, is_tube):
    support = draw.choice(["pinned", "pinned", "fixed", "fixed", "cantilever", "gripped", None])
    held = {"support": support} | draw.some(0.3, type="axial") if support else {"type": "bending"}
    if is_tube:
        held, support = {}, None
    if not draw.chance(0.15):
        return held | _form(draw, size, bool(support))
    conditions = [_form(draw, size * draw.between(0.6, 1), bool(support)) for _ in range(draw.randint(1, 3))]
    for number, condition in enumerate(conditions):
        condition.pop("years", None)
        condition |= draw.some(0.4, name=f"No. {number}", repeats=draw.spread(0.3, 3)) | draw.some(
            "max" in condition, cycles=1e5
        )
    return held | {"condition": conditions, "years": draw.spread(1, 25)}


def _form(draw, size, can_bend):
    form = draw.choice([_constant, _constant, _blocks, _history, _weibull, _waves])(draw, size)
    bending = draw.some(0.8, ratio=draw.between(-0.8, 0.8), static=size * draw.between(-0.3, 0.3))
    if "max" in form and draw.chance(0.6):
        bending = {end: size * draw.between(-0.3, 0.3) for end in ("at_max", "at_min")}
    return form | draw.some(0.25 * can_bend, bending=bending)


def _ends(draw, size):
    low = size * draw.choice([0, draw.between(-0.6, 0.2), draw.between(-1, 0.8)])
    return {"max": low + size, "min": low}


def _mean(draw, size):
    return draw.some(0.6, mean=size * draw.between(-0.3, 0.7))


def _constant(draw, size):
    return _ends(draw, 0.6 * size) | draw.choice([{}, {"cycles": 1e5}, {"cycles": 1e5, "years": 2}])


def _blocks(draw, size):
    shares = [(1, draw.spread(10, 1e4)), (0.5, draw.spread(1e3, 1e5)), (0.2, draw.spread(1e4, 1e7))]
    if draw.chance(0.5):
        load = {"blocks": [_ends(draw, share * size) | {"cycles": cycles} for share, cycles in shares]}
    else:
        load = {"blocks": [{"range": share * size, "cycles": cycles} for share, cycles in shares]} | _mean(draw, size)
    return load | draw.some(0.6, years=draw.spread(1, 20))


def _history(draw, size):
    if draw.chance(0.4):
        record = {"history": str(TABLES / "record.csv"), "column": "Deck", "scale": size}
        record |= {"gaps": draw.choice(["split", "bridge"])} | draw.some(0.5, no_value=[-999])
        return record | draw.some(0.8, years=draw.choice([1e-6, 1]))
    scale, level = draw.choice([1, 1, 0.21, -2]), draw.between(-0.2, 0.6)
    samples = [size * (level + draw.between(-0.5, 0.5)) / scale for _ in range(40)]
    return (
        {"history": samples}
        | draw.some(0.1, gaps="refuse")
        | draw.some(scale != 1, scale=scale)
        | draw.some(0.6, years=draw.spread(1e-4, 1e-2))
    )


def _weibull(draw, size):
    shape = draw.between(0.8, 1.3)
    scale = draw.choice([{"range": size, "exceedance": 1e-8}, {"scale": size / 18.4 ** (1 / shape)}])
    weibull = scale | {"shape": shape, "cycles": draw.spread(3e6, 1e8)}
    return {"weibull": weibull} | _mean(draw, size) | draw.some(0.7, years=draw.spread(1, 25))


def _waves(draw, size):
    hull = {"length": 200, "breadth": 32, "draught": 11, "section_modulus": 9000 / size}
    spread = {"transfer": str(TABLES / "headings.csv")} | draw.some(
        0.4, headings=[150, 180], spreading=draw.choice([0, 4]), speed=12
    )
    waves = draw.choice([hull, hull, {"transfer": str(TABLES / "transfer.csv")}, spread])
    waves |= draw.some(0.3, at_sea=0.85, scatter=draw.choice([str(TABLES / "scatter.csv"), *SEAS]))
    waves |= draw.some(0.4, spectrum=draw.choice(["two-parameter", "pierson-moskowitz", "jonswap"]))
    waves |= draw.some(0.5 * (waves.get("spectrum") == "jonswap"), peak=2)
    return {"waves": waves, "years": draw.spread(1, 25)} | _mean(draw, size)


def _curve(draw, aluminium, toes):
    curve = "iiw" if aluminium else draw.choice(["iiw", "iiw", "iiw", "en1993", "dnv", "custom"])
    if curve == "dnv":
        environment = draw.choice(["air", "cathodic", "corrosive"])
        keys = {"class": draw.choice(DNV_CLASSES), "environment": environment, "edition": draw.choice([2021, 2024])}
        face = {"class": draw.choice(DNV_CLASSES), "environment": draw.choice(["air", "cathodic", "corrosive"])}
        return {"curve": curve} | draw.some(0.8, **keys) | draw.some(0.35, top=face, bottom=draw.some(0.7, **face))
    if curve == "custom":
        own = {"slope": draw.between(3, 4), "knee": 5e6} | draw.some(
            0.5, slope_below_knee=6, cutoff=1e9, thickness_exponent=0.1
        )
        return {"curve": curve, "fat": draw.between(60, 120), "custom": own}
    keys = {"curve": curve} | ({"fat": 40} if aluminium else draw.some(0.4, fat=draw.choice([100, 90, 80])))
    keys |= draw.some(0.1 * (not aluminium), top={"fat": 90}, bottom={"fat": 80})
    if curve == "iiw":
        keys |= draw.some(0.3, residual_stress=draw.choice(["high", "medium", "low"]))
        if not aluminium and draw.chance(0.6):
            keys["treatment"] = draw.choice(["none", "ground", "tig", "hfmi", "hfmi", "hfmi"])
            keys |= draw.some(0.25, treated_toes=draw.sample(toes, draw.randint(1, len(toes))))
    return keys


def _options(draw, joint, analysis):
    keys = draw.some(0.3, least_scf=draw.between(1.1, 1.5), safety_factor=draw.between(1, 1.35))
    keys |= draw.choice([{}, {}, {}, {}, {"allowable_damage": draw.between(0.2, 1)}, {"design_factor": 3}])
    keys |= draw.some(0.2 * (joint["type"] == "cruciform"), root_fat=40)
    if analysis.get("notch"):
        keys |= draw.some(0.5, method=draw.choice(["shorter", "hot_spot", "notch"]))
        keys |= draw.some(0.2, notch_fat=200, parent_fat=140)
    return keys


def _required(draw, load):
    lives = [{}, {"required_cycles": draw.spread(1e4, 3e6) * (1 if "max" in load else 30)}]
    lives += [{"required_years": draw.spread(2, 40)}] * 2 * ("years" in load)
    lives += [{"required_repeats": draw.spread(0.5, 30)}] * ("max" not in load or "cycles" in load)
    return draw.choice([*lives, *lives[1:]])


def _crack(draw, t, toes, has_roots):
    at = draw.choice([*toes, "top", "bottom", "inside", *["root"] * 4 * has_roots])
    crack = {"at": at} | ({} if at == "root" else {"depth": t * draw.between(0.03, 0.15)})
    if at in ("top", "bottom", "inside"):
        crack["x"] = t * draw.choice([-4, 4, 0, 0, draw.between(-0.8, 0.8)])
    if at == "inside":
        crack["y"] = 0.05 * t
    elif at != "root":
        crack |= draw.some(0.4, length=t * draw.between(0.5, 3), final_depth=0.4 * t)
    own = {"c": 4e-13, "m": 3} | draw.some(0.5, threshold=50)
    return crack | draw.some(0.3, law=draw.choice(["iiw", "bs7910", own]), toughness=draw.spread(800, 4000))
