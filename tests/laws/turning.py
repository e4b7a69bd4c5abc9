"""The same joint and load, seen another way."""

import cmath
import math
from copy import deepcopy

ENDS = ("max", "min")


def _swapped(word, one, other):
    return word.replace(one, "#").replace(other, one).replace("#", other)


def _rename(case, one, other):
    if toes := case["fatigue"].get("treated_toes"):
        case["fatigue"]["treated_toes"] = [_swapped(toe, one, other) for toe in toes]
    if crack := case.get("crack"):
        crack["at"] = _swapped(crack["at"], one, other)
    for flaw in case.get("imperfection", []):
        if "toe" in flaw:
            flaw["toe"] = _swapped(flaw["toe"], one, other)


def scaled_load(load, factor):
    """Every stress times the factor. None where a table holds them."""
    load = deepcopy(load)
    if "condition" in load:
        load["condition"] = [scaled_load(condition, factor) for condition in load["condition"]]
        return None if None in load["condition"] else load
    bending = load.get("bending", {})
    bending |= {name: factor * value for name, value in bending.items() if name != "ratio"}
    for holder in (load, *load.get("blocks", []), load.get("weibull", {})):
        if "max" in holder:
            holder["min"], holder["max"] = sorted(factor * holder[end] for end in ENDS)
        holder |= {
            name: abs(factor) * holder[name] for name in ("range", "scale") if name in holder and holder is not load
        }
    if "column" in load:
        load["scale"] *= factor
    elif "history" in load:
        load["history"] = [factor * sample for sample in load["history"]]
    if "mean" in load:
        load["mean"] *= factor
    if "waves" in load and abs(factor) != 1:
        if "transfer" in load["waves"]:
            return None
        load["waves"]["section_modulus"] /= abs(factor)
    return load


def can_be_turned_over(case):
    """A tube, a one-sided weld, a scanned cap and a one-sided stiffener cannot."""
    joint = case["joint"]
    is_one_sided = joint.get("welded", "both-sides") != "both-sides" or joint.get("stiffener", {}).get("sides") == "top"
    return not (joint["type"] == "girth" or is_one_sided or "profile" in joint.get("cap", {}))


def upside_down(case):
    case = deepcopy(case)
    joint = case["joint"]
    _rename(case, "top", "bottom")
    case["fatigue"] = {_swapped(name, "top", "bottom"): value for name, value in case["fatigue"].items()}
    case["misalignment"] = {
        name: value if name.endswith(("straight_edge", "offset_sign", "uncertainty")) else -value
        for name, value in case["misalignment"].items()
    }
    if "alignment" in joint:
        joint["alignment"] = _swapped(joint["alignment"], "top", "bottom")
    if "cap" in joint:
        joint["cap"], joint["root"] = joint["root"], joint["cap"]
    for flaw in (flaw for flaw in [*case.get("imperfection", []), case.get("crack", {})] if "y" in flaw):
        flaw["y"] *= -1
    if case["load"].get("type") == "bending":
        case["load"] = scaled_load(case["load"], -1)
    for part in case["load"].get("condition", [case["load"]]):
        if "bending" in part:
            part["bending"] = {name: -value for name, value in part["bending"].items()}
    return case


def end_for_end(case, design_offset, angle):
    case = deepcopy(case)
    case["misalignment"] = {_swapped(name, "left", "right"): value for name, value in case["misalignment"].items()}
    joint, misalignment = case["joint"], case["misalignment"]
    _rename(case, "left", "right")
    if profile := joint.get("cap", {}).get("profile"):
        joint["cap"]["profile"] = [[profile[-1][0] - along, above] for along, above in reversed(profile)]
    joint["left"], joint["right"] = joint["right"], joint["left"]
    for pore in (flaw for flaw in case.get("imperfection", []) if "y" in flaw):
        from_right = complex(pore["x"], pore["y"] - design_offset - misalignment.get("eccentricity", 0))
        place = from_right * cmath.exp(-1j * math.radians(angle))
        pore["x"], pore["y"] = -place.real, place.imag
    if "eccentricity" in misalignment:
        misalignment["eccentricity"] *= -1
    return case
