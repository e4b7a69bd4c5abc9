"""The first mesh of a joint: that of a joint with rounded proportions, moved onto it.

Similar joints round to the same template and share its work. Which template a joint gets depends on nothing but the
joint, so its result is the same in any order, in any process, and with or without neighbours.
"""

import threading
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fatigue_fe.arrays import Floats
from fatigue_fe.fe.mesh import Grading, Mesh
from fatigue_fe.fe.meshing import mesh_outline
from fatigue_fe.fe.morphing import TemplateMesh, topology_key
from fatigue_fe.inputs.errors import FatigueError
from fatigue_fe.inputs.model import Section, unit_of
from fatigue_fe.joint.model import Finish, Joint, Misalignment
from fatigue_fe.joint.outline import Outline

THICKNESS = 10.0  # mm, of a template with sharp toes, whose scale does not matter
NOTCH_FINENESS = (1.0, 1.15)
KEPT_ELEMENTS = 7500  # in all the templates kept, at about 30 kB each with their factors
LEAST_ELEMENTS = 10  # what a shape with no template counts as
SectionT = TypeVar("SectionT", bound=Section)


@dataclass(frozen=True)
class TemplateSteps:
    """The values that a joint's sizes and misalignment are rounded to."""

    sizes: Floats  # in thicknesses
    offset_step: float  # in thicknesses
    angle_step: float  # degrees


@dataclass(frozen=True)
class TemplateJoint:
    """A joint with rounded proportions: all that a template mesh depends on."""

    joint: Joint
    misalignment: Misalignment
    finish: Finish
    fineness: float
    topology: Hashable


TEMPLATES: dict[TemplateJoint, TemplateMesh | None] = {}
_LOCK = threading.Lock()

# A bead's height and a plate's length can move far on one mesh, so the smallest and largest sizes lie wide apart.
COARSE = TemplateSteps(np.array([0.03, 0.15, 0.5, 1, 2, 4, 8, 24, 72, 216, 648]), 0.4, 24)
FINE = TemplateSteps(2 ** (np.arange(-40, 41) / 4), 0.1, 4)


def meshes_from_templates(joint: Joint, misalignment: Misalignment, finish: Finish, outline: Outline) -> Iterator[Mesh]:
    """Yield the template meshes that fit an outline, moved onto it, in the order in which to try them.

    A notch has a size of its own, so there only the misalignment is rounded. Its first mesh often just misses the
    tolerance, so a finer one follows.
    """
    if joint.has_profile:
        return
    offset, topology = (joint.design_offset + misalignment.eccentricity) / joint.thinner, topology_key(outline)
    for fineness in NOTCH_FINENESS if finish.radius else (1.0,):
        for steps in (COARSE, FINE):
            model = joint if finish.radius else _rounded(joint, joint.thinner, steps.sizes)
            eccentricity = steps.offset_step * round(offset / steps.offset_step) * model.thinner - model.design_offset
            angle = steps.angle_step * round(misalignment.angle / steps.angle_step)
            template = _kept(TemplateJoint(model, Misalignment(eccentricity, angle), finish, fineness, topology))
            if template and (mesh := template.moved(outline)):
                yield mesh
                break


def _rounded(section: SectionT, thinner: float, sizes: Floats) -> SectionT:
    """Round every length of a joint, as a multiple of the thinner plate. A taper's slope is no length, and stays."""

    def own(name: str, value: object) -> object:
        if isinstance(value, Section):
            return _rounded(value, thinner, sizes)
        if isinstance(value, float) and value and unit_of(type(section).model_fields[name]):
            return THICKNESS * float(sizes[np.abs(np.log(sizes * thinner / value)).argmin()])
        return value

    return section.model_copy(update={name: own(name, value) for name, value in vars(section).items()})


def _kept(shape: TemplateJoint) -> TemplateMesh | None:
    """Give a template from the cache, or mesh it. Those that were used longest ago make room."""
    with _LOCK:
        TEMPLATES[shape] = template = TEMPLATES.pop(shape) if shape in TEMPLATES else _template(shape)
        sizes = [len(one.triangles) if one else LEAST_ELEMENTS for one in TEMPLATES.values()]
        while len(sizes) > 1 and sum(sizes) > KEPT_ELEMENTS:
            del TEMPLATES[next(iter(TEMPLATES))], sizes[0]
    return template


def _template(shape: TemplateJoint) -> TemplateMesh | None:
    try:
        outline = shape.joint.outline(shape.misalignment, shape.finish)
        is_alike = topology_key(outline) == shape.topology
        return TemplateMesh(mesh_outline(outline, Grading().finer(shape.fineness))) if is_alike else None
    except FatigueError:
        return None
