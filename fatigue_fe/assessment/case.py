"""Whole case files: their sections, and the defaults that depend on more than one."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal, Self, get_args

import numpy as np
from pydantic import PrivateAttr, model_validator

from fatigue_fe.arrays import Each
from fatigue_fe.fatigue.curves import DATA, metal, notch_radius
from fatigue_fe.fatigue.family import CurveFamily
from fatigue_fe.fatigue.model import MEASURES, Environment, FaceCurve, Fatigue, FatigueT
from fatigue_fe.fe.model import Analysis, Material, Restraint, Support
from fatigue_fe.fracture.model import Crack, Fracture
from fatigue_fe.inputs.errors import SectionError
from fatigue_fe.inputs.held import held_at
from fatigue_fe.inputs.model import Case, Only, key, life_key
from fatigue_fe.inputs.noted import Noted
from fatigue_fe.inputs.source import Source
from fatigue_fe.inputs.text import reading
from fatigue_fe.joint.choice import BY_TYPE, AnyJoint
from fatigue_fe.joint.limits import LEVELS, Quality
from fatigue_fe.joint.model import TOES, Finish, Imperfection, Joint, Measures, Misalignment, ToeName, Uncertainty
from fatigue_fe.joint.outline import Outline
from fatigue_fe.joint.sites import READ_OUTS, Site
from fatigue_fe.loads.model import Load
from fatigue_fe.profiles.height_fit import Side, Surveyed

MAX_IMPERFECTIONS = 20
Checked = Literal["shorter", "hot_spot", "notch"]


class JointLoad(Load):
    """The nominal stress on a joint, and how its ends are held."""

    type: Literal["axial", "bending"] = key("Kind of load", default="axial")
    support: Support | None = key("How the ends are held; an axial load on plates needs it", default=None)

    @model_validator(mode="after")
    def _bent_once(self) -> Self:
        if self.type == "bending" and self.bends:
            raise SectionError.about(
                "load.bending", 'goes with a membrane stress. Remove it, or load.type = "bending".'
            )
        return self


class JointFatigue(Fatigue):
    """The S-N curves of a joint's toes, roots and notches, and the required life."""

    method: Checked = key("Which life the design check uses", default="shorter")
    notch_fat: float | None = life_key("Class for the notch stress; by default IIW's", "MPa", None, ge=1, le=5000)
    parent_fat: float | None = life_key(
        "Class of the plate beside the notch; by default IIW's", "MPa", None, ge=1, le=5000
    )

    root_fat: float | None = life_key("Class for the throat stress; by default the code's", "MPa", None, ge=1, le=5000)
    treated_toes: list[ToeName] | None = key(
        "The toes that have the treatment; all if left out", default=None, min_length=1
    )

    top: FaceCurve | None = key("A class for the top toes alone, or an environment for that face", default=None)
    bottom: FaceCurve | None = key("The same, for the bottom toes", default=None)

    @model_validator(mode="after")
    def _faces_fit_the_curve(self) -> Self:
        for name, face in (("top", self.top), ("bottom", self.bottom)):
            if face:
                self.refuse_foreign_keys(face, f"fatigue.{name}.")
        return self


class DetailFatigue(Fatigue):
    """The S-N curve of a detail that has no joint, and the required life."""

    scf: float = key("Stress at the detail over nominal stress", default=1.0, ge=1e-3, le=1000)
    thickness: float | None = key("For the thickness correction", "mm", None, gt=0, le=1e4)


class LifeCase(Case):
    """A detail known by its class and stress concentration factor."""

    material: Material = key("Steel if left out", default=Material())
    load: Load = key("The nominal stress")
    fatigue: DetailFatigue = key("The S-N curve and the required life", default=DetailFatigue())

    @model_validator(mode="after")
    def _complete(self) -> Self:
        return self.filled(fatigue=_with_defaults(self.fatigue, self.load, self.material))

    @property
    def method(self) -> Checked:
        """Which life the design check uses. A detail has only the one."""
        return "hot_spot"

    @property
    def has_design_check(self) -> bool:
        """Whether the case requires a life."""
        return bool(self.fatigue.required)

    def fatigue_at(self, site: Site) -> DetailFatigue:
        """Give the [fatigue] section, which is the same at every site."""
        return self.fatigue

    def thickness_at(self, site: Site) -> Each:
        """Give the thickness in mm, or 0 if none is given, which takes no correction."""
        return self.fatigue.thickness or 0.0


@dataclass(frozen=True)
class HeightsRead:
    """The fits that a case has made to its table of heights. They have no part in the equality of cases."""

    fits: dict[tuple[str, Joint], Surveyed] = field(default_factory=dict, compare=False)


class JointCase(Case):
    """A welded joint."""

    joint: AnyJoint = key("The plates and welds", discriminator=BY_TYPE)
    misalignment: Measures = key("None if left out", default=Measures())
    imperfection: list[Imperfection] = key("Undercuts and pores", default=[], max_length=MAX_IMPERFECTIONS)
    material: Material = key("Steel if left out", default=Material())
    load: JointLoad = key("The nominal stress in the thinner plate, and the supports")
    analysis: Analysis = key("What to solve, and how closely", default=Analysis())
    fatigue: JointFatigue = key("The S-N curve and the required life", default=JointFatigue())
    quality: Quality = key("A quality level that the seam must meet", default=Quality())
    crack: Crack | None = key("A crack that has been found; only `crack` uses it", default=None, of=[Only.CRACK])
    fracture: Fracture | None = key("Holds that crack to the failure assessment diagram", default=None, of=[Only.CRACK])
    _heights_read: HeightsRead = PrivateAttr(default_factory=HeightsRead)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._refuse_keys_against_the_joint()
        self._refuse_incomplete_fracture()
        self._refuse_absent_toes()
        if self.misalignment.uncertainty and self.misalignment.uncertainty.offset and not self.joint.can_be_offset:
            fault = f"has no meaning for a {self.joint.noun}, which cannot be offset. Remove it."
            raise SectionError.about("misalignment.offset_uncertainty", fault)
        rule = self.quality.required
        if rule and rule not in LEVELS and not self.joint.can_be_offset:
            fault = f'is "{rule}", a limit on the offset, which a {self.joint.noun} lacks. Choose B, C or D.'
            raise SectionError.about("quality.required", fault)
        sign = "unknown" if self.joint.offset_has_both_signs else "known"
        return self.filled(misalignment=self.misalignment.defaulted(offset_sign=sign))._with_curves()

    def _with_curves(self) -> Self:
        """Fill in the default classes, and refuse a case that lacks a class which one of its sites needs."""
        fatigue = _with_defaults(self.fatigue, self.load, self.material, self.joint.has_roots)
        if throat_class := fatigue.family.fixed_throat_class:
            owner = f'curve = "{fatigue.curve}", whose root class is {throat_class}'
            fatigue.require(owner, refuses=["root_fat"], prefix="fatigue.")
        elif self.joint.has_roots and metal(self.material.youngs_modulus) is None:
            fatigue.require("an unfused root in this metal", ["root_fat"], prefix="fatigue.")
        curves = _curves(fatigue, self.load, self.material)
        if self.joint.root_side != "both-sides" and curves.one_sided_root(self.joint.root_side) is None:
            bottom = fatigue.bottom or FaceCurve()
            bottom.require("a one-sided root on this curve and metal", ["fat"], prefix="fatigue.bottom.")
        if not self.analysis.notch:
            if self.imperfection:
                fault = "is seen by the notch stress only. Set analysis.notch = true, or remove it."
                raise SectionError.about("imperfection", fault)
            if fatigue.method == "notch":
                raise SectionError.about("fatigue.method", 'is "notch". Set analysis.notch = true, or remove it.')
            if self.joint.undercut is None:
                fatigue.require("a case without analysis.notch", refuses=("notch_fat", "parent_fat"), prefix="fatigue.")
        if self.analysis.notch or self.joint.undercut_past_level_b > 0:
            known = DATA["metals"].get(metal(self.material.youngs_modulus), {})
            thin = self.joint.thinner < DATA["notch"]["thin_below"]
            classes = {"notch_fat": "thin_notch" if thin else "notch", "parent_fat": "parent"}
            unknown = [name for name, figure in classes.items() if figure not in known]
            owner = "the notch method" if self.analysis.notch else "the notch stress of joint.undercut"
            fatigue.require(f"{owner} on this metal and thickness", unknown, prefix="fatigue.")
        return self.filled(fatigue=fatigue)

    def _refuse_incomplete_fracture(self) -> None:
        material, crack = self.material, self.crack
        ultimate, strength = material.ultimate_strength, material.yield_strength
        if ultimate is not None and ultimate < strength:
            fault = f"is {ultimate:g} MPa, below yield at {strength:g}. Swap them, or give both in MPa."
            raise SectionError.about("material.ultimate_strength", fault)
        if self.fracture is None:
            return
        if crack is None or crack.at == "root":
            fault = "needs a [crack] in a plate or at a toe; one at a root is not covered. Add one, or remove fracture."
            raise SectionError.about("fracture", fault)
        crack.require("a case with [fracture], which has its own", refuses=["toughness"], prefix="crack.")
        if "yield_strength" not in material.model_fields_set or ultimate is None:
            fault = "needs material.yield_strength and material.ultimate_strength, with no default. Give both."
            raise SectionError.about("fracture", fault)
        if metal(material.youngs_modulus) != "steel":
            self.fracture.require("a metal that is not steel", refuses=["charpy"], prefix="fracture.")

    def _refuse_keys_against_the_joint(self) -> None:
        joint = self.joint
        if self.load.type == "axial" and self.load.support is None and joint.own_restraint is None:
            raise SectionError.about("load.support", 'is missing. Add "cantilever", "pinned", "fixed" or "gripped".')
        for name in (name for refused in joint.refused_keys for name in self.changed_keys(refused)):
            raise SectionError.about(name, f"has no meaning for a {joint.noun}, {joint.refusal}")

    def _refuse_absent_toes(self) -> None:
        named = {f"imperfection.{place}.toe": flaw.toe for place, flaw in enumerate(self.imperfection)}
        named |= {f"fatigue.treated_toes.{place}": toe for place, toe in enumerate(self.fatigue.treated_toes or [])}
        for name, toe in (named | {"crack.at": self.crack and self.crack.at}).items():
            if toe in TOES and toe not in self.joint.toe_names:
                choices = ", ".join(self.joint.toe_names)
                raise SectionError.about(name, f"is {toe}, which this joint lacks. Choose from {choices}.")
        if self.fatigue.treated_toes:
            self.fatigue.require("fatigue.treated_toes", ["treatment"], prefix="fatigue.")

    @property
    def has_design_check(self) -> bool:
        """Whether the case requires a life, a quality level or a class, or has [fracture]."""
        return bool(self.fatigue.required or self.quality.required or self.requires_a_class or self.fracture)

    @property
    def requires_a_class(self) -> bool:
        return self.quality.nominal_class is not None

    def from_zero(self, highest: float) -> Self:
        """Give the same joint on the same supports under one cycle from zero, with nothing required of it."""
        load = JointLoad(type=self.load.type, support=self.load.support, max=highest, min=0)
        unset = {"allowable_damage"} - self.fatigue.model_fields_set | {f"required_{one}" for one in MEASURES}
        fatigue = _with_defaults(self.fatigue.filled(**dict.fromkeys(unset)), load, self.material)
        return self.filled(load=load, fatigue=fatigue, quality=Quality())

    @property
    def surveyed(self) -> Surveyed | None:
        """The fit to misalignment.heights. The case keeps it, so a result does not change when the file does."""
        name, fits = self.misalignment.heights, self._heights_read.fits
        if name is None:
            return None
        if (name, self.joint) not in fits:
            path = self._folder / name
            with reading(path):
                fits[name, self.joint] = _surveyed(path, 0 if held_at(path) else path.stat().st_mtime_ns, self.joint)
        return fits[name, self.joint]

    @property
    def noted(self) -> Noted:
        """The findings about the joint's measures and their tables, also where they are another case's."""
        return self._noted + self.surveyed.noted if self.surveyed else self._noted

    @property
    def is_tube(self) -> bool:
        return self.joint.ring is not None

    def keep_measures(self) -> None:
        _ = self.surveyed

    @property
    def shape(self) -> Misalignment:
        """The misalignment, however it was measured."""
        if self.surveyed is None:
            return self.misalignment.on(self.joint)
        fit = self.surveyed.fit
        return Misalignment(fit.step - self.joint.top_step, fit.angle, fit.left_bow, fit.right_bow)

    @property
    def uncertainty(self) -> Uncertainty | None:
        """The standard errors of the misalignment, or None if they are not known."""
        if self.surveyed is None:
            return self.misalignment.uncertainty
        fit = self.surveyed.fit
        bow = max(fit.left_bow_uncertainty, fit.right_bow_uncertainty)
        return Uncertainty(fit.offset_uncertainty, fit.angle_uncertainty, bow)

    def shaped(self, shape: Misalignment, uncertainty: Uncertainty | None = None) -> Self:
        """Give the same case with this misalignment, whose sign is known."""
        measures = {name: size for name, size in asdict(shape).items() if size} | {"offset_sign": "known"}
        errors = {"offset_uncertainty": 0.0} | uncertainty.keys if uncertainty else {}
        return self.filled(misalignment=Measures().filled(**measures, **errors))

    @property
    def doubts_sign(self) -> bool:
        """Whether the joint must also last with the other sign of its offset."""
        return self.misalignment.offset_sign == "unknown" and self.joint.can_be_offset

    def with_other_sign(self) -> Self:
        """Give the same case with its offset the other way, and that sign known."""
        return self.shaped(replace(self.shape, eccentricity=-self.shape.eccentricity), self.uncertainty)

    def with_undercut_at(self, toe: ToeName) -> Self:
        """Give the case for the notch stress of the gauged undercut, if that lies at this toe."""
        depth = max([self.joint.undercut or 0, *(one.depth or 0 for one in self.imperfection if one.toe == toe)])
        flaws = [
            *(one for one in self.imperfection if one.toe != toe),
            Imperfection(type="undercut", toe=toe, depth=depth),
        ]
        analysis = self.analysis.filled(notch=True)
        return self.filled(joint=self.joint.filled(undercut=None), imperfection=flaws, analysis=analysis)

    @property
    def method(self) -> Checked:
        """Which life the design check uses."""
        return self.fatigue.method

    @property
    def support(self) -> Support | None:
        """The supports, or None in bending, whatever the file says, and where the joint holds itself."""
        return self.load.support if self.load.type == "axial" else None

    @property
    def restraint(self) -> Restraint:
        """What holds the ends in the solve. The load's own comes first, so that a tube's section can be solved flat."""
        return "bending" if self.load.type == "bending" else self.support or self.joint.own_restraint or "bending"

    @property
    def buckles_as_beam(self) -> bool:
        """Whether the load is axial, and the joint is of plates between supports."""
        return self.load.type == "axial" and self.shell_buckling_stress is None

    @property
    def shell_buckling_stress(self) -> Each | None:
        """The classical buckling stress of a tube, in MPa of compression, or None for plates."""
        return self.joint.shell_buckling_stress(self.material.youngs_modulus)

    @property
    def straightens(self) -> bool:
        """Whether the solve is nonlinear. A pure moment bends a plate alike whatever its shape, so that never is."""
        return self.analysis.straightening and self.load.type == "axial"

    @property
    def toe_radius(self) -> float:
        """The radius that the toes are rounded to for the notch stress, in mm."""
        return float(notch_radius(self.joint.thinner))

    @property
    def finishes(self) -> list[Finish]:
        """How to draw the toes: sharp, and then rounded if the notch stress is asked for."""
        read_out = READ_OUTS[self.analysis.read_out]
        rounded = [Finish(read_out, self.toe_radius, tuple(self.imperfection))] if self.analysis.notch else []
        return [Finish(read_out), *rounded]

    def breakpoints(self) -> Iterator[Each]:
        """Yield numbers that change sign where the response is not smooth."""
        yield from self.joint.breakpoints(READ_OUTS[self.analysis.read_out])
        if self.analysis.notch:
            yield np.where(self.joint.thickness_of("thinner") < DATA["notch"]["thin_below"], -1.0, 1.0)

    def thickness_at(self, site: Site) -> Each:
        """Give the thickness that a site's curve is corrected for, in mm."""
        return self.joint.thickness_of(site.plate)

    def is_one_sided(self, site: Site) -> bool:
        """Tell whether a site is the root of a weld that was made from one side."""
        return site.kind == "toe" and site.face < 0 and self.joint.root_side != "both-sides"

    def fatigue_at(self, site: Site) -> JointFatigue:
        """Give the [fatigue] section as it holds at one site: with its face's class, and its own treatment."""
        fatigue, face = self.fatigue, self.fatigue.top if site.face > 0 else self.fatigue.bottom
        if face and site.kind in ("toe", "face"):
            fatigue = fatigue.filled(**{name: value for name, value in face if value is not None})
        if site.kind == "root":  # each fillet has one face, and its throat is as wet as the wetter spelling says
            own = self.fatigue.top if site.name.startswith("top") else self.fatigue.bottom
            stated = [one.environment for one in (fatigue, own) if one and one.environment]
            fatigue = fatigue.filled(environment=max(stated, key=get_args(Environment).index, default=None))
        if self.is_one_sided(site):
            lower_class = _curves(fatigue, self.load, self.material).one_sided_root(self.joint.root_side) or {}
            return fatigue.filled(treatment=None, **lower_class)
        is_treated = site.name in (fatigue.treated_toes or TOES)
        return fatigue if is_treated else fatigue.filled(treatment=None)

    def outlines(self) -> list[Outline]:
        """Draw the plain outline, and the rounded one if the notch stress is asked for."""
        return [_outline(self.joint, self.shape, finish) for finish in self.finishes]


class GrowthCase(JointCase):
    """A case for `crack`, which needs S-N curves only to judge the other sites against a required life."""

    def _with_curves(self) -> Self:
        try:
            return super()._with_curves()
        except ValueError:
            if self.fatigue.required or metal(self.material.youngs_modulus) == "steel":
                raise
            return self

    @property
    def margin(self) -> float:
        """The factor that divides a life of growth: the design factor, or the one that allowable_damage stands for."""
        usual = allowable_damage(self.fatigue.filled(allowable_damage=None, design_factor=None), self.load)
        return max(usual / allowable_damage(self.fatigue, self.load), 1.0)

    @property
    def has_curves(self) -> bool:
        """Whether the case gives every class that `run` would need."""
        try:
            JointCase._with_curves(self)
        except ValueError:
            return False
        return True


AnyCase = JointCase | LifeCase


@dataclass(frozen=True)
class JudgedJoint:
    """What the verdict needs of a case that has a joint. Any number may be an array, with a value for each variant."""

    case: JointCase
    misalignment: Misalignment
    uncertainty: Uncertainty | None
    noted: Noted

    @classmethod
    def single(cls, case: JointCase) -> Self:
        """Give the joint of a case in which nothing varies."""
        return cls(case, case.shape, case.uncertainty, case.noted)

    @classmethod
    def of(cls, own: AnyCase, varied: AnyCase) -> Self | None:
        """Give None for `life`, which has no joint. A row of heights is fitted on the case's own joint, not varied."""
        if isinstance(own, LifeCase) or isinstance(varied, LifeCase):
            return None
        measured = own if own.surveyed else varied
        return cls(varied, measured.shape, measured.uncertainty, own.noted)


@lru_cache(maxsize=2)  # one run asks for the same ones several times
def _outline(joint: Joint, misalignment: Misalignment, finish: Finish) -> Outline:
    return joint.outline(misalignment, finish)


@lru_cache(maxsize=64)
def _surveyed(path: Path, saved: int, joint: Joint) -> Surveyed:
    from fatigue_fe.profiles.heights import fit_heights  # which loads the readers of tables

    left, right = Side(joint.left.length, joint.weld_reach("left")), Side(joint.right.length, joint.weld_reach("right"))
    return fit_heights(path, left, right, joint.thinner, joint.can_be_offset)


def _curves(fatigue: Fatigue, load: Load, material: Material) -> CurveFamily:
    return fatigue.family(fatigue, material.youngs_modulus, load.form == "max")


def curves_of(case: AnyCase, site: Site | None = None) -> CurveFamily:
    """Give the S-N curves of one site, or those of [fatigue] itself."""
    return _curves(case.fatigue_at(site) if site else case.fatigue, case.load, case.material)


def _with_defaults(fatigue: FatigueT, load: Load, material: Material, has_roots: bool = False) -> FatigueT:
    usual = "rooted" if has_roots else "hot_spot"
    chooser = fatigue.family.class_key
    if getattr(fatigue, chooser) is None and metal(material.youngs_modulus) != "steel":
        modulus = material.youngs_modulus
        slip = f" If the modulus is in GPa, write {1000 * modulus:g}." if modulus < 1000 else ""
        raise SectionError.about(
            f"fatigue.{chooser.rstrip('_')}",
            f"is missing: it has a default only for steel, and material.youngs_modulus "
            f"is {modulus:g} MPa. Add it; IIW's fat for aluminium is {DATA['metals']['aluminium'][usual]}.{slip}",
        )
    if fatigue.treated and metal(material.youngs_modulus) != "steel":
        raise SectionError.about("fatigue.treatment", "has classes for steel only. Remove it, and give fatigue.fat.")
    if fatigue.required_years is not None:
        load.require("fatigue.required_years", ["years"], prefix="load.")
    if fatigue.required_repeats is not None and load.form == "max":
        load.require("fatigue.required_repeats at constant amplitude", ["cycles"], prefix="load.")
    fatigue = fatigue.defaulted(**_curves(fatigue, load, material).defaults(float(DATA["metals"]["steel"][usual])))
    return fatigue if fatigue.design_factor else fatigue.defaulted(allowable_damage=allowable_damage(fatigue, load))


def allowable_damage(fatigue: Fatigue, load: Load) -> float:
    """Give the Miner's sum at which the life ends."""
    if fatigue.allowable_damage is not None:
        return fatigue.allowable_damage
    usual = 1.0 if load.form == "max" else fatigue.family.varying_damage
    return usual if fatigue.design_factor is None else usual / fatigue.design_factor


def as_fitted(case: JointCase) -> dict[str, float | str | None]:
    """Give the keys that put the fitted numbers and their errors in the place of misalignment.heights."""
    fitted = asdict(case.shape) | (case.uncertainty.keys if case.uncertainty else {})
    return {"misalignment.heights": None} | {f"misalignment.{name}": float(size) for name, size in fitted.items()}


def without_heights(source: Source, case: JointCase) -> Source:
    """Give a case's source with the fitted numbers for its heights, if it has any. What was noted of them is kept."""
    return replace(source.changed(as_fitted(case)), noted=case.noted) if case.misalignment.heights else source
