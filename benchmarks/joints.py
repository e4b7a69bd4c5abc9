"""The joints that are timed. The butt is statically determinate, which keeps the peers plain."""

from typing import Any

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import validate
from fatigue_fe.joint.outline import Outline, direction

PLATE = {"thickness": 10, "length": 250}
BUTT: dict[str, Any] = {
    "joint": {"left": PLATE, "right": PLATE, "cap": {"width": 16, "height": 2}, "root": {"width": 8, "height": 1}},
    "misalignment": {"eccentricity": 1},
    "load": {"support": "pinned", "max": 100, "min": 0},
}
CRUCIFORM = BUTT | {
    "joint": {
        "type": "cruciform",
        "left": PLATE,
        "right": PLATE,
        "cross": {"thickness": 10, "height": 50},
        "weld": {"leg": 6},
    }
}
CRACKED = BUTT | {"crack": {"at": "top_left", "depth": 0.15}}

FRACTURE = {"fracture": {"toughness": 4000}, "material": {"yield_strength": 355, "ultimate_strength": 490}}
WALL = {"thickness": 10}
GIRTH = BUTT | {
    "joint": BUTT["joint"] | {"type": "girth", "diameter": 1000, "left": WALL, "right": WALL},
    "load": {"max": 100, "min": 0},
}


def outline_and_traction(case: dict[str, Any]) -> tuple[Outline, complex]:
    """With the left end clamped, a force along the chord between the ends is the same as pinning them."""
    outline = validate(JointCase, case).outlines()[0]
    return outline, case["load"]["max"] * direction(outline.loaded_end.centre - outline.held_end.centre)
