"""The input of `weld size`: a schedule of fillet welds."""

from enum import Enum
from functools import partial
from typing import Any, Literal, Self

from pydantic import model_validator

from fatigue_fe.inputs.errors import quoted, suggest
from fatigue_fe.inputs.model import Case, Section, key, length_key, plain
from fatigue_fe.inputs.source import package_data

RULES = package_data(__package__, "rules.toml")
MAX_WELDS = 10_000


class Rule(Enum):
    """The only rule that uses a key."""

    ABS = "abs"
    DNV = "dnv"


def _key_of(rule: Rule, description: str, unit: str = "", default: Any = ..., **constraints: Any) -> Any:
    return key(f"{rule.name}: {description}", unit, default, rule, **constraints)


_abs_key, _dnv_key = partial(_key_of, Rule.ABS), partial(_key_of, Rule.DNV)


def _positive(description: str, unit: str = "", default: Any = ...) -> Any:
    return key(description, unit, default, ge=1e-3, le=1e6)


class HighTension(Section):
    """A connection in high tension."""

    utilisation: float = key("η, the stress over the permitted stress", ge=0, le=1)


class PrimaryEnd(Section):
    """The end connection of a primary member."""

    web_height: float = length_key("h, of the primary member")
    weld_length: float = length_key("l, of the end connection")


class WebShear(Section):
    """A web that carries shear near its end."""

    shear_stress: float = _positive("τ in the web, near its end", "MPa")
    shear_coefficient: float = key("C_t, the permitted share of yield in shear", ge=0.1, le=1)


class Passage(Section):
    """The connection of a stiffener that passes through a primary member."""

    load: float = _positive("W, from the stiffener", "kN")
    weld_length: float = length_key("l, of the connection")
    permitted_stress: float = _positive("In the weld", "MPa")


class Slamming(Section):
    """A connection under a slamming load."""

    load: float = _positive("W", "kN")
    shear_area: float = _positive("A₁, of the connection", "cm²")
    stiffener_area: float = key("A_w, of the web stiffener", "cm²", ge=0, le=1e6)
    permitted_shear: float = _positive("τ", "MPa")
    permitted_stress: float = _positive("σ", "MPa")


class Pillar(Section):
    """The end connection of a pillar in tension."""

    tension: float = _positive("F", "kN")
    weld_length: float = length_key("All the fillet round the pillar's end")
    coefficient: float = key("C_p", ge=0.1, le=10)


class Slot(Section):
    """The slots of a slot weld."""

    slot_length: float = length_key("Of one slot")
    slot_width: float = length_key("Of one slot")
    slot_pitch: float = length_key("From centre to centre")


class Weld(Section):
    """One fillet weld, to be sized by the rules of ABS, of DNV or of both."""

    name: str = key("As on the drawing", default="", max_length=200)
    rule: Literal["abs", "dnv", "both"] = key('"abs", "dnv" or "both"')
    thickness: float = key("ABS: of the thinner part. DNV: of the abutting plate", "mm", ge=1e-3, le=500)
    location: str | None = key("A name from `weld size --locations`", default=None)
    factor: float | None = key("Instead of a location: C for ABS, f_weld for DNV", default=None, gt=0, le=2)
    dnv_location: str | None = key('With rule = "both": the location by DNV, where it differs', default=None)
    dnv_factor: float | None = key('With rule = "both": f_weld, where it differs', default=None, gt=0, le=2)
    pitch: float | None = length_key("Intermittent: from centre to centre", None)
    length: float | None = length_key("Intermittent: of one run", None)
    provided_leg: float | None = key("Makes the size a check", "mm", None, gt=0, le=500)
    gap: float = key("Root gap", "mm", 0.0, ge=0, le=100)
    lap_width: float | None = length_key("Of a lap joint", None)
    metal: Literal["steel", "aluminium"] = _abs_key("selects the factor", default="steel")
    staggered: bool | None = _abs_key("whether an intermittent weld is staggered", default=None)
    thin_plate_formula: bool = _abs_key("use the formula allowed below 6.5 mm", default=False)
    position: Literal["span", "ends"] = _dnv_key("where along the member", default="span")
    environment_factor: float = _dnv_key("f_c; 1.2 in ballast tanks", default=1.0, ge=1, le=2)
    tank: bool = _dnv_key("in a tank or hold, for the least leg", default=False)
    one_sided: bool = _dnv_key("welded from one side", default=False)
    root_face: float | None = _dnv_key("f, for partial penetration", "mm", None, ge=0, le=500)
    flat_bar: bool = _dnv_key("a flat-bar longitudinal", default=False)
    material_factor: float = _dnv_key("k; below 1 for higher-strength steel", default=1.0, ge=0.4, le=1.5)
    weld_yield: float = _dnv_key("R, the weld metal's yield strength", "MPa", 305.0, ge=100, le=1200)
    stiffener_spacing: float | None = _dnv_key("with welded_length, for cut-outs", "mm", None, ge=1e-3, le=1e6)
    welded_length: float | None = _dnv_key("between two cut-outs", "mm", None, ge=1e-3, le=1e6)
    bilge_keel: Literal["bar-to-shell", "keel-to-bar"] | None = _dnv_key("which weld of a bilge keel", default=None)
    high_tension: HighTension | None = _dnv_key("a connection in high tension", default=None)
    primary_end: PrimaryEnd | None = _dnv_key("the end of a primary member", default=None)
    web_shear: WebShear | None = _dnv_key("a web with shear near its end", default=None)
    passage: Passage | None = _dnv_key("a stiffener through a primary member", default=None)
    slamming: Slamming | None = _dnv_key("a connection under slamming", default=None)
    pillar: Pillar | None = _dnv_key("a pillar in tension", default=None)
    slot: Slot | None = _dnv_key("a slot weld", default=None)

    @property
    def rules(self) -> list[str]:
        return ["abs", "dnv"] if self.rule == "both" else [self.rule]

    @property
    def pitch_ratio(self) -> float:
        """The pitch over the length of a run, s/l, which is 1 for a continuous weld."""
        return self.pitch / self.length if self.pitch and self.length else 1.0

    def located(self, rule: str) -> tuple[float, dict[str, Any]]:
        """Give the weld factor by one rule, and the rule's entry for the weld's location.

        The entry is empty where the case gives the factor itself.
        """
        own = rule == "dnv" and self.given("dnv_location", "dnv_factor")
        name, factor = (self.dnv_location, self.dnv_factor) if own else (self.location, self.factor)
        if factor is not None:
            return factor, {}
        locations = RULES[rule]["locations"]
        entry = next((entry for known, entry in locations.items() if plain(known) == plain(str(name))), None)
        if entry is None:
            hint = suggest(str(name), locations, most=3)
            other = " Or give dnv_location." if rule == "dnv" and self.rule == "both" and not own else ""
            raise ValueError(
                f"{'dnv_' if own else ''}location {quoted(name)} is not known to {rule.upper()}. "
                f"{hint if hint.startswith('Did') else 'Give a known one.'} `weld size --locations` lists them.{other}"
            )
        if rule == "abs":
            return entry[self.metal], entry
        return entry.get(self.position, entry["span"]), entry

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if len(self.given("location", "factor")) != 1 or len(self.given("dnv_location", "dnv_factor")) > 1:
            raise ValueError("give either location or factor, and not both.")
        if self.rule != "both":
            self.require(f'rule = "{self.rule}"', refuses=("dnv_location", "dnv_factor"))
        self._refuse_bad_runs("an intermittent weld", "pitch", "length")
        self._refuse_bad_runs("a weld with cut-outs", "stiffener_spacing", "welded_length")
        if self.root_face is not None and self.root_face > self.thickness:
            raise ValueError(
                f"root_face is {self.root_face:g} mm, thicker than the plate. Keep it to {self.thickness:g} mm."
            )
        if self.thin_plate_formula and self.thickness >= RULES["abs"]["thin_below"]:
            raise ValueError(f"thin_plate_formula holds below {RULES['abs']['thin_below']} mm only. Remove it.")
        if self.metal != "steel" and self.rule != "abs":
            raise ValueError('the DNV figures are for steel. For aluminium use rule = "abs".')
        for rule in self.rules:
            self.located(rule)
        return self

    def _refuse_bad_runs(self, owner: str, pitch_name: str, run_name: str) -> None:
        """Refuse a pitch or a welded length that is given alone, and a length that is longer than its pitch."""
        pitch, length = getattr(self, pitch_name), getattr(self, run_name)
        given = self.given(pitch_name, run_name)
        if len(given) == 1:
            self.require(owner, needs=(pitch_name, run_name))
        elif given and length > pitch:
            raise ValueError(f"{run_name} is {length:g} mm, longer than its {pitch_name}. Shorten it, or swap the two.")


class Schedule(Case):
    """Fillet welds to be sized by class rules."""

    weld: list[Weld] = key("One [[weld]] for each joint", min_length=1, max_length=MAX_WELDS)
