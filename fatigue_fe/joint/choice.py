"""The [joint] section: whichever kind of joint its `type` names."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Union

from pydantic import Discriminator, Tag

from fatigue_fe.inputs.kinds import kinds_in
from fatigue_fe.inputs.model import choices_of, plain
from fatigue_fe.joint.model import Joint

USUAL = "butt"
_FOUND = kinds_in("fatigue_fe.joint.kinds", Joint)  # type: ignore[type-abstract]
JOINTS = {choices_of(kind.model_fields["type"])[0]: kind for kind in _FOUND}
JOINTS = {USUAL: JOINTS[USUAL]} | JOINTS


def _kind(joint: object) -> str:
    return plain(str(joint.get("type", USUAL) if isinstance(joint, Mapping) else getattr(joint, "type", USUAL)))


BY_TYPE = Discriminator(_kind)
if TYPE_CHECKING:
    AnyJoint = Joint
else:
    AnyJoint = Union[*(Annotated[kind, Tag(plain(name))] for name, kind in JOINTS.items())]
