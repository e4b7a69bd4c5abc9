"""The first mesh of a joint: that of a joint with rounded proportions, moved onto it.

Similar joints round to the same pattern and share its work. Which pattern a joint gets depends on nothing but the
joint, so its result is the same in any order, in any process, and with or without neighbours.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fe.mesh import Grading, Mesh
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.morphing import Pattern, build_of
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.inputs.model import Section, unit_of
from fatigue_fe.joint.model import Finish, Joint, Misalignment
from fatigue_fe.joint.outline import Outline

ANGLE_STEP = 4.0  # degrees
THICKNESS = 10.0  # mm, of a pattern with sharp toes, whose scale does not matter
PATTERNS = 48  # kept at a time, at about 4 MB each
SectionT = TypeVar("SectionT", bound=Section)


@dataclass(frozen=True)
class Rounding:
    """In thicknesses."""

    sizes: Floats
    offset_step: float


# A bead's height and a plate's length can move far on one mesh, so the smallest and largest sizes lie wide apart.
COARSE = Rounding(np.array([0.03, 0.15, 0.5, 1, 2, 4, 8, 24, 72, 216, 648]), 0.4)
FINE = Rounding(2 ** (np.arange(-40, 41) / 4), 0.1)


def mesh_from_pattern(joint: Joint, misalignment: Misalignment, finish: Finish, outline: Outline) -> Mesh | None:
    """None where no pattern fits. A notch has a size of its own, so there only the misalignment is rounded."""
    if joint.has_profile:
        return None
    offset, build = (joint.design_offset + misalignment.eccentricity) / joint.thinner, build_of(outline)
    for rounding in (FINE,) if finish.radius else (COARSE, FINE):
        model, step = joint if finish.radius else _rounded(joint, joint.thinner, rounding.sizes), rounding.offset_step
        eccentricity = step * round(offset / step) * model.thinner - model.design_offset
        pattern = _pattern(model, eccentricity, ANGLE_STEP * round(misalignment.angle / ANGLE_STEP), finish, build)
        if pattern and (mesh := pattern.moved(outline)):
            return mesh
    return None


def _rounded(section: SectionT, thinner: float, sizes: Floats) -> SectionT:
    """Every size, in thicknesses. A slope is no size, and stays."""

    def own(name: str, value: object) -> object:
        if isinstance(value, Section):
            return _rounded(value, thinner, sizes)
        if isinstance(value, float) and value and unit_of(type(section).model_fields[name]):
            return THICKNESS * float(sizes[np.abs(np.log(sizes * thinner / value)).argmin()])
        return value

    return section.model_copy(update={name: own(name, value) for name, value in vars(section).items()})


@lru_cache(maxsize=PATTERNS)
def _pattern(joint: Joint, eccentricity: float, angle: float, finish: Finish, build: Hashable) -> Pattern | None:
    try:
        outline = joint.outline(Misalignment(eccentricity=eccentricity, angle=angle), finish)
        return Pattern(mesh_outline(outline, Grading())) if build_of(outline) == build else None
    except FatigueError:
        return None
