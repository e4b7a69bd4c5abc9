"""The kinds of joint that a case may hold."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import Discriminator, Tag

from fatigue_fe.inputs.model import plain
from fatigue_fe.joint.butt import Butt
from fatigue_fe.joint.cruciform import Cruciform
from fatigue_fe.joint.girth import Girth
from fatigue_fe.joint.stiffener import Stiffener


def _kind(joint: object) -> str:
    return plain(str(joint.get("type", "butt") if isinstance(joint, Mapping) else getattr(joint, "type", "butt")))


AnyJoint = (
    Annotated[Butt, Tag("butt")]
    | Annotated[Cruciform, Tag("cruciform")]
    | Annotated[Stiffener, Tag("stiffener")]
    | Annotated[Girth, Tag("girth")]
)
BY_TYPE = Discriminator(_kind)
