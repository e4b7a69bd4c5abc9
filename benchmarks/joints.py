"""The three joints on which every route is timed. All are statically determinate, which keeps the peers plain."""

from typing import Any

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import validate
from fatigue_fe.joint.outline import Outline, direction


def _case(
    left: tuple, right: tuple, cap: tuple, root: tuple, offset: float, angle: float, support: str, **joint: Any
) -> dict[str, Any]:
    plates = {side: {"thickness": t, "length": length} for side, (t, length) in (("left", left), ("right", right))}
    beads = {name: {"width": width, "height": height} for name, (width, height) in (("cap", cap), ("root", root))}
    return {
        "joint": plates | beads | joint,
        "misalignment": {"eccentricity": offset, "angle": angle},
        "load": {"support": support, "max": 100, "min": 0},
    }


JOINTS = {
    "10 mm, offset": _case((10, 250), (10, 250), (16, 2), (8, 1), 1, 0, "pinned"),
    "40 mm, offset and kinked": _case((40, 600), (40, 600), (44, 3), (30, 3), 3, 0.5, "pinned"),
    "25 to 10 mm taper": _case(
        (25, 250), (10, 250), (18, 2), (8, 1), 0.33, 0.33, "cantilever", alignment="bottom", taper=4
    ),
}


def outline_and_traction(case: dict[str, Any]) -> tuple[Outline, complex]:
    """With the left end clamped, a force along the chord between the ends is the same as pinning them."""
    outline = validate(JointCase, case).outlines()[0]
    chord = direction(outline.loaded_end.centre - outline.held_end.centre)
    along = chord if case["load"]["support"] == "pinned" else 1 + 0j
    return outline, along * case["load"]["max"] * outline.thickness / outline.loaded_end.thickness
