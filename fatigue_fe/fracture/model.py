"""The [crack] section of a case file."""

from typing import Literal, Self

from pydantic import model_validator

from fatigue_fe.inputs.errors import SectionError
from fatigue_fe.inputs.model import Section, key

CrackLocation = Literal["top_left", "top_right", "bottom_left", "bottom_right", "top", "bottom", "inside", "root"]


class OwnLaw(Section):
    """The user's own growth law."""

    c: float = key("C in da/dN = C·ΔK^m, with a in mm and ΔK in N/mm^1.5", gt=0, le=1)
    m: float = key("The exponent", ge=1, le=10)
    threshold: float = key("No growth below it", "N/mm^1.5", 0.0, ge=0, le=1e4)


class Crack(Section):
    """A crack that has been found."""

    at: CrackLocation = key("A toe; a face, at x; inside, centred on x and y; or a cruciform's roots")
    depth: float | None = key("Inside: its whole height. A root has none", "mm", None, gt=0, le=1e5)
    length: float | None = key(
        "Along the weld, of a surface crack; the whole weld if left out", "mm", None, gt=0, le=1e6
    )
    x: float | None = key("Right of the weld's centre; 0 if left out", "mm", None, ge=-1e8, le=1e8)
    y: float | None = key("Above the left plate's mid-plane; 0 if left out", "mm", None, ge=-1e8, le=1e8)
    final_depth: float | None = key("Where growth ends; half way through if left out", "mm", None, gt=0, le=1e5)
    law: OwnLaw | Literal["iiw", "bs7910"] = key("Growth law, or { c, m, threshold }", default="iiw")
    toughness: float | None = key("Growth also ends where K reaches it", "N/mm^1.5", None, gt=0, le=1e6)

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Self:
        foreign = {"root": ("depth", "length", "x", "y"), "inside": ("length",), "top": ("y",), "bottom": ("y",)}
        needs = [] if self.at == "root" else ["depth"]
        self.require(f'a crack at "{self.at}"', needs, foreign.get(self.at, ("x", "y")), "crack.")
        return self


class Fracture(Section):
    """The toughness of the zone that holds the crack, at the lowest service temperature, and its residual stress."""

    toughness: float | None = key("K_mat. Give this, ctod or charpy", "N/mm^1.5", None, gt=0, le=1e6)
    ctod: float | None = key("The crack tip's opening at fracture", "mm", None, gt=0, le=20)
    charpy: float | None = key("In steel: the V-notch energy, for a lower bound", "J", None, ge=3, le=1000)
    residual_stress: float | None = key("Even through the section; yield if left out", "MPa", None, ge=0, le=1e4)
    yielding: Literal["plateau", "continuous"] = key("Most structural steel has a plateau", default="plateau")

    @model_validator(mode="after")
    def _one_toughness(self) -> Self:
        if len(given := self.given("toughness", "ctod", "charpy")) != 1:
            raise SectionError.about(
                "fracture", f"needs exactly one of toughness, ctod and charpy: it has {' and '.join(given) or 'none'}."
            )
        return self
