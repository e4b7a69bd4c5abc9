"""The [fatigue] section of a case file."""

from functools import partial
from typing import TYPE_CHECKING, Literal, Self, TypeVar

from pydantic import model_validator

from fatigue_fe.fatigue.family import CurveFamily
from fatigue_fe.inputs.errors import SectionError
from fatigue_fe.inputs.kinds import kinds_in
from fatigue_fe.inputs.model import Effect, Section, duration_key, key, life_key

MAX_CYCLES = 1e15
MEASURES = ("cycles", "years", "repeats")
Environment = Literal["air", "cathodic", "corrosive"]
DnvClass = Literal["B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]
FAMILIES = {family.name: family for family in kinds_in("fatigue_fe.fatigue.families", CurveFamily)}  # type: ignore[type-abstract]
if TYPE_CHECKING:
    FamilyName = str
else:
    FamilyName = Literal[*FAMILIES]

_curve_key = partial(key, role=Effect.CURVE)


class CustomCurve(Section):
    """The shape of the user's own S-N curve."""

    slope: float = _curve_key("m above the knee", default=3.0, ge=1, le=30)
    knee: float | None = _curve_key(
        "Cycles at the knee; without it, one slope. fat lies on the upper slope", default=None, ge=1e4, le=1e12
    )
    slope_below_knee: float | None = _curve_key("Without it, no damage below the knee", default=None, ge=1, le=30)
    cutoff: float | None = _curve_key("Cycles beyond which there is no damage", default=None, ge=2e6, le=MAX_CYCLES)
    thickness_exponent: float = _curve_key("k in (25/t)^k", default=0.2, ge=0, le=1)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.slope_below_knee is not None:
            self.require("a second slope", needs=["knee"], prefix="fatigue.custom.")
        if self.cutoff is not None and self.knee is not None and self.cutoff <= self.knee:
            raise SectionError.about("fatigue.custom.cutoff", "must be more cycles than its knee.")
        return self


class FaceCurve(Section):
    """The class or environment of one face, in place of the keys of the same names in [fatigue]."""

    fat: float | None = life_key("Class of this face's toes", "MPa", None, ge=1, le=5000)
    class_: DnvClass | None = key("DNV: the curve of this face's toes", default=None, alias="class")
    environment: Environment | None = key("DNV: on this face", default=None)


class Fatigue(Section):
    """The S-N curve, its corrections, and the required life."""

    curve: FamilyName = key("Family of S-N curves", default="iiw")
    fat: float | None = life_key(
        "The range that lasts 2e6 cycles; for steel 100 if left out, or 90 beside an unfused root",
        "MPa",
        None,
        ge=1,
        le=5000,
    )
    class_: DnvClass | None = key("DNV: the curve; D for steel if left out", default=None, alias="class")
    environment: Environment | None = key("DNV: air if left out", default=None)
    edition: Literal[2021, 2024] | None = key("DNV: 2021 if left out", default=None)
    custom: CustomCurve | None = key("The shape of your own curve", default=None)
    safety_factor: float = life_key("Divides the strength", default=1.0, ge=0.1, le=100)
    residual_stress: Literal["high", "medium", "low"] = key("IIW: below high, the mean stress counts", default="high")
    least_scf: float | None = life_key(
        "A toe's life uses at least this many times the nominal range", default=None, ge=1, le=10
    )
    treatment: Literal["none", "ground", "tig", "hfmi"] | None = key(
        "IIW, steel: toes that are ground, TIG dressed or peened", default=None
    )
    allowable_damage: float | None = life_key(
        "Miner's sum at failure; if left out, 0.5 for IIW under varying load, else 1", default=None, ge=1e-3, le=10
    )
    design_factor: float | None = life_key(
        "DNV's DFF: divides the usual allowable_damage; multiplies a crack's required life", default=None, ge=1, le=100
    )
    required_cycles: float | None = duration_key("Makes the life a design check", default=None, gt=0, le=MAX_CYCLES)
    required_years: float | None = duration_key("The same, in years", "years", None, gt=0, le=1e6)
    required_repeats: float | None = duration_key("The same, in repeats of the load", default=None, gt=0, le=MAX_CYCLES)

    @property
    def required(self) -> dict[str, float]:
        """The life that is required, in each of its measures."""
        lives = self.required_cycles, self.required_years, self.required_repeats
        return {measure: life for measure, life in zip(MEASURES, lives, strict=True) if life is not None}

    @property
    def family(self) -> type[CurveFamily]:
        """The family of curves that fatigue.curve chooses."""
        return FAMILIES[self.curve]

    def refuse_foreign_keys(self, section: Section, prefix: str) -> None:
        """Refuse the keys, of this section or of one face's, that choose a curve of another family."""
        foreign = [name for name in ("fat", "class_", "environment", "edition", "custom") if name in dict(section)]
        refused = [name for name in foreign if name not in self.family.keys_taken]
        section.require(f'curve = "{self.curve}"', refuses=refused, prefix=prefix)

    @property
    def treated(self) -> str | None:
        """The treatment, if there is one."""
        return None if self.treatment == "none" else self.treatment

    @model_validator(mode="after")
    def _fits_the_curve(self) -> Self:
        if self.design_factor is not None:
            self.require("a case with fatigue.design_factor", refuses=["allowable_damage"], prefix="fatigue.")
        self.require(f'curve = "{self.curve}"', self.family.keys_needed, prefix="fatigue.")
        self.refuse_foreign_keys(self, "fatigue.")
        for name, is_used in (("residual_stress", self.residual_stress != "high"), ("treatment", self.treated)):
            if is_used and name not in self.family.keys_taken:
                fault = 'applies to the IIW curve only. Remove it, or use curve = "iiw".'
                raise SectionError.about(f"fatigue.{name}", fault)
        return self


FatigueT = TypeVar("FatigueT", bound=Fatigue)
