"""The [load] section of a case file."""

from collections.abc import Sequence
from enum import Enum
from functools import partial
from typing import Literal, Self

from pydantic import model_validator

from fatigue_fe.fatigue.model import MAX_CYCLES
from fatigue_fe.inputs.errors import SectionError
from fatigue_fe.inputs.model import Effect, Presence, Section, Text, duration_key, key, life_key
from fatigue_fe.inputs.source import package_data
from fatigue_fe.loads.samples import Samples

MAX_STRESS = 1e5  # MPa; far past any metal, so that overloads get a warning and only nonsense is refused
MAX_BLOCKS = 100_000
MAX_CONDITIONS = 200
OF_HEADINGS = ("headings", "spreading", "speed")
SEAS = package_data(__package__, "seas.toml")
SeaName = Literal["world-wide", "north-atlantic-2001", "north-atlantic-2022"]


class Form(Enum):
    """The forms that a load may take.

    Each is also the name of the key that chooses it.
    """

    CONSTANT, BLOCKS, HISTORY, WEIBULL, WAVES = "max", "blocks", "history", "weibull", "waves"


_scale_key = partial(key, role=Effect.SCALE)
_spectrum_key = partial(key, role=Effect.SPECTRUM)
# A stress of either sign, which may be left out.
_stress_key = partial(key, unit="MPa", default=None, ge=-MAX_STRESS, le=MAX_STRESS)


class Block(Section):
    """A number of equal cycles, given by their range or by their max and min."""

    range: float | None = _spectrum_key("Nominal stress range", "MPa", None, ge=0, le=MAX_STRESS)
    max: float | None = _stress_key("Highest nominal stress, instead of a range", role=Effect.SPECTRUM)
    min: float | None = _stress_key("Lowest nominal stress, with max", role=Effect.SPECTRUM)
    cycles: float = _spectrum_key("Number of cycles", ge=0, le=MAX_CYCLES)

    @model_validator(mode="after")
    def _range_or_ends(self) -> Self:
        if self.range is not None:
            self.require("a block with a range", refuses=("max", "min"))
        elif not self.given("max", "min"):
            self.require("a block without max and min", needs=["range"])
        else:
            self.require("a block without a range", needs=("max", "min"))
            _refuse_reversed(self.max, self.min, "")
        return self


class Weibull(Section):
    """A Weibull distribution of nominal stress ranges."""

    scale: float | None = _scale_key("q in P(range > s) = exp(-(s/q)^h)", "MPa", None, ge=1e-6, le=MAX_STRESS)
    range: float | None = _scale_key(
        "Instead of scale: a range of known exceedance", "MPa", None, ge=1e-6, le=MAX_STRESS
    )
    exceedance: float | None = _spectrum_key(
        "Probability that a cycle passes that range", default=None, ge=1e-15, le=0.9
    )
    shape: float = _spectrum_key("h", ge=0.4, le=10)
    cycles: float = _spectrum_key("Number of cycles", ge=1, le=MAX_CYCLES)

    @model_validator(mode="after")
    def _scale_or_range(self) -> Self:
        if self.scale is not None:
            self.require("a distribution with a scale", refuses=("range", "exceedance"), prefix="load.weibull.")
        else:
            self.require("a distribution without a scale", needs=("range", "exceedance"), prefix="load.weibull.")
        return self


class Waves(Section):
    """A ship's hull girder in waves: its hull or its transfer function, and the sea that it sails."""

    length: float | None = _spectrum_key("Ship's length", "m", None, ge=5, le=600)
    breadth: float | None = _spectrum_key("Ship's breadth", "m", None, ge=1, le=150)
    draught: float | None = _spectrum_key("Ship's draught", "m", None, ge=0.1, le=40)
    section_modulus: float | None = _scale_key("Of the hull girder at the joint", "m³", None, ge=1e-4, le=1000)
    transfer: str | None = key(
        "Instead of those four: a table of stress, or of moment with section_modulus, per wave amplitude",
        default=None,
        role=Text.PATH,
    )
    at_sea: float = _spectrum_key("Share of the time", default=1.0, gt=0, le=1)
    spectrum: Literal["two-parameter", "pierson-moskowitz", "jonswap"] = key(
        "Wave spectrum; JONSWAP by default in the North Atlantic of 2022", default="two-parameter"
    )
    peak: float | None = _spectrum_key("JONSWAP's γ; the sea's own if left out, or else 3.3", default=None, ge=1, le=10)
    scatter: SeaName | str | None = key(
        "The sea, or the path of its scatter table; world-wide if left out", default=None, role=Text.PATH
    )

    headings: list[float] | None = key(
        "The mean directions, equally likely; 180 is head seas. Every 15° if left out",
        "deg",
        None,
        min_length=1,
        max_length=72,
    )
    spreading: float | None = _spectrum_key(
        "n in cosⁿ; 0 is a long-crested sea. The sea's own if left out, or else 2", default=None, ge=0, le=50
    )
    speed: float | None = _spectrum_key("The file's if left out, or else 0", "knots", None, ge=0, le=100)

    @model_validator(mode="after")
    def _hull_or_table(self) -> Self:
        hull = ("length", "breadth", "draught", "section_modulus")
        if self.transfer is None:
            self.require("a hull with no transfer table", needs=hull, refuses=OF_HEADINGS, prefix="load.waves.")
        else:
            self.require("a hull with a transfer table", refuses=hull[:3], prefix="load.waves.")
        waves, own = self, SEAS.get(self.scatter or "", {})
        if "peak" in own and "spectrum" not in self.model_fields_set:
            waves = self.filled(spectrum="jonswap")
        if waves.spectrum != "jonswap":
            waves.require(f'spectrum = "{waves.spectrum}"', refuses=["peak"], prefix="load.waves.")
        return waves


class Bending(Section):
    """The bending stress 6M/t² at the seam, in the thinner plate.

    A positive value stretches the top.
    """

    at_max: float | None = _stress_key("Constant amplitude: the bending stress at load.max", role=Effect.LIFE)
    at_min: float | None = _stress_key("Constant amplitude: the bending stress at load.min", role=Effect.LIFE)
    ratio: float | None = life_key(
        "Any load: bending over membrane stress; 0 if left out", default=None, ge=-1000, le=1000
    )
    static: float | None = _stress_key("Any load: the part that does not vary; 0 if left out", role=Effect.LIFE)

    @model_validator(mode="after")
    def _ends_or_ratio(self) -> Self:
        if self.given("at_max", "at_min"):
            owner = "bending given at the cycle's ends"
            self.require(owner, needs=("at_max", "at_min"), refuses=("ratio", "static"), prefix="load.bending.")
        return self


class LoadForm(Section):
    """One form of load: constant amplitude, blocks, a history, a Weibull distribution or waves."""

    max: float | None = _stress_key("Constant amplitude: highest nominal stress", role=Effect.LEVEL)
    min: float | None = _stress_key("Constant amplitude: lowest nominal stress", role=Effect.LEVEL, of=[Form.CONSTANT])
    cycles: float | None = life_key(
        "Constant amplitude: cycles in load.years", default=None, gt=0, le=MAX_CYCLES, of=[Form.CONSTANT]
    )
    blocks: list[Block] | str | None = key(
        "A list of blocks, or the path of a table of them", default=None, role=Text.PATH
    )
    history: Samples | str | None = key(
        "Path of a table of stress over time, or the samples themselves", default=None, role=Text.PATH
    )
    column: int | str | None = key("History: the column's name, or its number from 1", default=None, of=[Form.HISTORY])
    scale: float | None = _scale_key(
        "History, or a table of blocks: MPa per unit of the table",
        default=None,
        ge=-1e9,
        le=1e9,
        of=[Form.HISTORY, Form.BLOCKS],
    )
    gaps: Literal["refuse", "split", "bridge"] | None = key(
        "History: refuse a gap (default), count each part, or count across it", default=None, of=[Form.HISTORY]
    )
    no_value: list[float] | float | None = key(
        "History: the marks for a missing sample, or [] for none; by default such as -999, far outside the signal",
        default=None,
        of=[Form.HISTORY],
    )
    weibull: Weibull | None = key("Weibull distribution of ranges", default=None)
    waves: Waves | None = key("A ship's hull girder in waves", default=None)
    mean: float | None = _stress_key(
        "Of a load given by ranges; 0 if left out", role=Effect.SPECTRUM, of=[Form.BLOCKS, Form.WEIBULL, Form.WAVES]
    )
    bending: Bending | None = key(
        "A bending stress, beside the membrane stress above", default=None, of=[Presence.IMPLIED]
    )

    @property
    def form(self) -> str:
        """The key that chooses this load's form, or "condition" if it has none of them."""
        return next(iter(self.given(*LOAD_FORMS)), "condition")

    @property
    def size(self) -> float:
        """The number that this load's ranges are in proportion to."""
        if self.waves and self.waves.section_modulus is not None:
            return 1 / self.waves.section_modulus
        sizes = (self.weibull.scale, self.weibull.range) if self.weibull else (self.scale,)
        return next((size for size in sizes if size is not None), 1.0)

    def _refuse_mixed_forms(self, prefix: str) -> None:
        forms = self.given(*LOAD_FORMS)
        if len(forms) != 1:
            found = f"it has {' and '.join(forms)}" if forms else "it has none"
            choices = "max (with min), blocks, history, weibull or waves"
            raise ValueError(f"{prefix[:-1] or 'it'} needs exactly one of {choices}: {found}.")
        foreign = [name for names in LOAD_FORMS.values() for name in names if name not in LOAD_FORMS[self.form]]
        self.require(prefix + self.form, needs=["min"] if self.form == "max" else [], refuses=foreign, prefix=prefix)
        if isinstance(self.blocks, list) and not 0 < len(self.blocks) <= MAX_BLOCKS:
            raise SectionError.about(f"{prefix}blocks", f"needs from 1 to {MAX_BLOCKS} blocks.")
        if isinstance(self.blocks, list):
            self.require("blocks that are listed in the case, in MPa", refuses=["scale"], prefix=prefix)
        if isinstance(self.history, Samples):
            self.require("a history given as samples", refuses=["column"], prefix=prefix)
        if self.scale == 0:
            raise SectionError.about(f"{prefix}scale", "is 0. Give the MPa per unit of the column.")
        if self.bending and self.form != "max":
            self.bending.require("a varying load, which takes a ratio", refuses=["at_max"], prefix=f"{prefix}bending.")
        _refuse_reversed(self.max, self.min, prefix)


class Condition(LoadForm):
    """One loading condition, with the cycles that fall in load.years."""

    name: str = key("For the result and the report", default="", max_length=200)
    repeats: float = duration_key("How often it comes", default=1.0, gt=0, le=MAX_CYCLES)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self._refuse_mixed_forms("")
        if self.form == "max":
            self.require("a condition at constant amplitude", needs=["cycles"])
        return self


class Load(LoadForm):
    """The load on the joint: one form of load, or a list of loading conditions."""

    years: float | None = duration_key("The time that the load stands for", "years", None, ge=1e-12, le=1e4)
    condition: list[Condition] | None = key(
        "Loading conditions, in place of one form here. Each has a form's keys, a name and repeats",
        default=None,
        min_length=1,
        max_length=MAX_CONDITIONS,
    )

    @property
    def forms(self) -> Sequence[LoadForm]:
        """The loading conditions, or else this load alone."""
        return self.condition or [self]

    @property
    def bends(self) -> bool:
        return any(part.bending for part in self.forms)

    @property
    def has_bending_stress(self) -> bool:
        """Whether some key of a load.bending is not 0. Only then is the joint solved under bending."""
        return any(value for part in self.forms for _, value in part.bending or ())

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.condition:
            owner = "a load with conditions, which each have their own"
            self.require(owner, refuses=LoadForm.model_fields, prefix="load.")
        else:
            self._refuse_mixed_forms("load.")
        if any(part.waves for part in self.forms):
            self.require("load.waves", needs=["years"], prefix="load.")
        if self.form == "max" and self.years is not None:
            self.require("load.years at constant amplitude", needs=["cycles"], prefix="load.")
        return self


# Each form, with the keys that go with it.
LOAD_FORMS = {
    form.value: [name for name, field in Load.model_fields.items() if form in field.metadata] for form in Form
}


def _refuse_reversed(highest: float | None, lowest: float | None, prefix: str) -> None:
    if highest is not None and lowest is not None and highest < lowest:
        fault = f"is {highest:g}, below {prefix}min at {lowest:g}. Swap them; tension is positive."
        raise SectionError.about(f"{prefix}max", fault)
