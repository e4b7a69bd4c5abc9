"""The features of a case. The worst faults lie where two cross, so the generator draws each pair on purpose."""

from itertools import combinations, product


def forms(case):
    return case["load"].get("condition", [case["load"]])


def _joint(kind):
    return lambda case: case["joint"]["type"] == kind


def _form(name):
    return lambda case: any(name in form for form in forms(case))


def _has(section, key, *values):
    return lambda case: key in case.get(section, {}) and (not values or case[section][key] in values)


FEATURES = {
    "tube": _joint("girth"),
    "cruciform": _joint("cruciform"),
    "stiffener": _joint("stiffener"),
    "step": lambda case: case["joint"]["left"]["thickness"] != case["joint"]["right"]["thickness"],
    "taper": _has("joint", "taper"),
    "one-sided": _has("joint", "welded", "on-backing", "one-side", "one-side-unchecked"),
    "profile": lambda case: "profile" in case["joint"].get("cap", {}),
    "gauged undercut": _has("joint", "undercut"),
    "restrained": lambda case: case["joint"].get("cross", {}).get("restrained"),
    "perfect": lambda case: case["misalignment"].keys() <= {"offset_sign"},
    "bows": _has("misalignment", "left_bow"),
    "either sign": lambda case: case["misalignment"].get("offset_sign") == "unknown",
    "uncertain": _has("misalignment", "angle_uncertainty"),
    "gripped": _has("load", "support", "gripped"),
    "pure bending": _has("load", "type", "bending"),
    "bending": _form("bending"),
    "conditions": _has("load", "condition"),
    "record": _form("column"),
    "distribution": lambda case: _form("weibull")(case) or _form("waves")(case),
    "straightening": _has("analysis", "straightening"),
    "notch": _has("analysis", "notch"),
    "imperfection": lambda case: "imperfection" in case,
    "peening": _has("fatigue", "treatment", "hfmi"),
    "mean stress factor": _has("fatigue", "residual_stress", "medium", "low"),
    "sea water": _has("fatigue", "environment", "cathodic", "corrosive"),
    "face": _has("fatigue", "top"),
    "least_scf": _has("fatigue", "least_scf"),
    "margin": lambda case: {"design_factor", "allowable_damage"} & case["fatigue"].keys(),
    "aluminium": _has("material", "youngs_modulus"),
    "level": _has("quality", "required"),
    "class": _has("quality", "nominal_class"),
    "crack": lambda case: "crack" in case,
    "fracture": lambda case: "fracture" in case,
}
# No case has one feature of the first list with one of the second.
APART = [
    (["tube"], ["cruciform", "stiffener", "restrained", "bows", "gripped", "pure bending", "bending", "straightening"]),
    (["cruciform", "restrained", "stiffener"], ["taper", "one-sided", "profile"]),
    (["stiffener"], ["cruciform", "restrained", "step"]),
    (["pure bending"], ["gripped", "bending"]),
    (["perfect"], ["bows", "uncertain"]),
    (["sea water"], ["peening", "mean stress factor"]),
    (["aluminium"], ["peening", "sea water", "face", "fracture"]),
]
_APART = {frozenset(pair) for first, second in APART for pair in product(first, second)}
PAIRS = [pair for pair in combinations(FEATURES, 2) if frozenset(pair) not in _APART]
