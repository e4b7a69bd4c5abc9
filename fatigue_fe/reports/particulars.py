"""What was assessed, as a report's first sheet states it."""

from fatigue_fe.assessment.case import JointCase, curves_of
from fatigue_fe.fatigue.curves import metal
from fatigue_fe.fatigue.model import MEASURES, Fatigue
from fatigue_fe.fe.model import Material
from fatigue_fe.joint.beads import BeadedJoint
from fatigue_fe.joint.limits import RULE_NAMES
from fatigue_fe.joint.model import Imperfection, Joint
from fatigue_fe.joint.sites import FACES, Site
from fatigue_fe.output.words import spaced, stated
from fatigue_fe.records import Check, digits
from fatigue_fe.reports.load_words import load_rows
from fatigue_fe.reports.wording import read_over

TREATMENTS = {"ground": "ground", "tig": "TIG dressed", "hfmi": "peened (HFMI)"}
WELDED = {
    "both-sides": "welded from both sides",
    "on-backing": "welded from one side, on backing",
    "one-side": "welded from one side, root inspected",
    "one-side-unchecked": "welded from one side, root not inspected",
}
SUPPORTS = {
    "tube": "none: the tube holds itself round",
    "bending": "held at the left end, with a pure moment at the right",
    "cantilever": "held at the left end, and free at the right",
    "pinned": "pinned at both ends",
    "fixed": "fixed at both ends",
    "gripped": "gripped at both ends, and pulled fair",
}


def of_joint(case: JointCase, curve: str = "") -> dict[str, str]:
    """State a joint's plates, supports, weld, misalignment, load and requirements, by their headings.

    `curve` names the S-N curve that was used. Without it, the case's own class is stated, if it has one.
    """
    joint, fatigue, is_tube = case.joint, case.fatigue, case.is_tube
    flaws = [_flaw(flaw) for flaw in case.imperfection[:4]]
    if not curve and (fatigue.class_ or fatigue.fat):
        curve = f"{spaced(fatigue.curve)} {fatigue.class_ or f'FAT {fatigue.fat:g}'}"
    if curve and is_tube:
        curve = _curves_of_faces(case)
    elif curve and joint.has_roots and curve != (of_toes := _toe_curve(case, "top")):
        curve = f"{curve}, where the life ends; {of_toes} for the hot spots at the toes"
    curve = curve_in_words(fatigue, curve, is_tube)
    required = [required_life(fatigue)] if fatigue.required else []
    required += [RULE_NAMES[case.quality.required]] if case.quality.required else []
    if wanted := case.quality.nominal_class:
        required.append(f"a class of {wanted:g} MPa: the nominal range that a seam bears for 2 000 000 cycles")
    kind = "nominal bending stress" if case.load.type == "bending" else "nominal stress"
    kind += f" in the {joint.thinner:g} mm {'wall' if is_tube else 'plate'}" if joint.step else ""
    return {
        "Tube" if is_tube else "Plates": f"{_plates(case)}; {material_in_words(case.material)}",
        "Supports": _supports(case),
        "Weld": weld_in_words(joint),
        **_misalignment(case),
        "Flaws": "; ".join(flaws) + ("; and more" if len(case.imperfection) > 4 else ""),
        **(load_rows(case.load, kind) if case.load.form != "condition" or case.load.condition else {"Load": ""}),
        "S-N curve": curve,
        "Required": "; ".join(required),
    }


def required_life(fatigue: Fatigue) -> str:
    """State the life that is required, in each of its measures."""
    return " and ".join(f"{digits(life, 9)} {measure}" for measure, life in fatigue.required.items())


def _toe_curve(case: JointCase, face: str) -> str:
    site = Site(f"{face}_left", "toe", face=FACES[face])
    return curves_of(case, site).toe(case.thickness_at(site), None).curve.name


def _curves_of_faces(case: JointCase) -> str:
    """Name the curve of a tube's outside, and that of its inside."""
    outside, inside = (_toe_curve(case, face) for face in FACES)
    return f"{outside}, outside and inside" if outside == inside else f"outside, {outside}; inside, {inside}"


def curve_in_words(fatigue: Fatigue, curve: str, names_faces: bool = False) -> str:
    """State an S-N curve by its name, and then each choice that its name does not tell."""
    told = ["curve", "treatment", "least_scf", "scf", "thickness", *(f"required_{measure}" for measure in MEASURES)]
    told += ["class_", "environment"] if curve else []
    told += ["fat"] if f"FAT {fatigue.fat or 0:g}" in curve else []
    told += [*FACES] if curve and names_faces else []
    parts = [curve, stated(fatigue, "fatigue.", told)]
    parts.append(f"toes {TREATMENTS[fatigue.treated]}" if fatigue.treated else "")
    parts.append(f"an SCF of at least {fatigue.least_scf:g} at each toe" if fatigue.least_scf else "")
    return "; ".join(filter(None, parts))


def material_in_words(material: Material) -> str:
    """State the metal, by its kind if its modulus tells that, and by its strength."""
    kind = metal(material.youngs_modulus) or f"Young's modulus {digits(material.youngs_modulus)} MPa"
    ultimate = f", ultimate {material.ultimate_strength:g} MPa" if material.ultimate_strength else ""
    if not material.model_fields_set:
        return f"taken as {kind}, with a yield of {material.yield_strength:g} MPa"
    if "yield_strength" not in material.model_fields_set:
        return f"{kind}, yield taken as {material.yield_strength:g} MPa{ultimate}"
    return f"{kind}, yield {material.yield_strength:g} MPa{ultimate}"


def weld_in_words(joint: Joint, is_scanned: bool = False) -> str:
    """State a weld's beads or fillets, and any plate that stands on it."""
    undercut = [f"undercut {joint.undercut:g} mm"] if joint.undercut else []
    if not isinstance(joint, BeadedJoint):
        words = stated(joint, "joint.", ["type", "left", "right", "alignment", "undercut"]).removeprefix("weld: ")
        return "; ".join([words.replace("cross:", "cross plate:"), *undercut])
    cap, root = (f"{one.width:.3g} × {one.height:.3g} mm" for one in (joint.cap, joint.root))
    cap = "as scanned" if is_scanned else f"{cap}, as measured" if joint.cap.profile else cap
    welded = WELDED[joint.welded] if "welded" in joint.model_fields_set else "taken as welded from both sides"
    return "; ".join([welded, f"cap {cap} and root {root} (width × height)", *undercut])


def _flaw(flaw: Imperfection) -> str:
    if flaw.type == "undercut":
        return f"an undercut of {flaw.depth:g} mm at the {flaw.toe} toe"
    return f"a pore of {flaw.diameter:g} mm at x = {flaw.x:g}, y = {flaw.y:g} mm"


def _both(left: float, right: float) -> str:
    return (
        f"{digits(left)} mm" if left == right else f"{digits(left)} mm at the left and {digits(right)} mm at the right"
    )


def _plates(case: JointCase) -> str:
    joint = case.joint
    parts = [f"thickness {_both(joint.left.thickness, joint.right.thickness)}"]
    if joint.step:
        faces = {"top": "outside", "bottom": "inside"} if joint.ring else {"top": "on top", "bottom": "underneath"}
        parts.append("centred" if joint.alignment == "centre" else f"flush {faces[joint.alignment]}")
    others = stated(joint, without=joint.model_fields_set - {"diameter", "taper"}).replace("taper ", "taper 1:")
    return ", ".join(filter(None, [*parts, others]))


def _supports(case: JointCase) -> str:
    words, joint = SUPPORTS[case.restraint], case.joint
    if case.restraint != "tube":
        words += f", {_both(joint.left.length, joint.right.length)} from the weld"
    return words + ("; the load straightens the joint" if case.straightens else "")


def _misalignment(case: JointCase) -> dict[str, str]:
    """State the offset, the gap and the bows as a yard reads them."""
    shape, measures, joint = case.shape, case.misalignment, case.joint
    given = {name for name in measures.model_fields_set - {"offset_sign"} if getattr(measures, name) is not None}
    if not given:
        return {"Alignment": "not measured, and taken as perfect"}
    offset = f"{abs(shape.eccentricity):.3g} mm" if shape.eccentricity else "none"
    if shape.eccentricity:
        sides = ("wall out", "wall in") if joint.ring else ("plate high", "plate low")
        offset += f", right {sides[shape.eccentricity < 0]}" + (
            "; judged the other way too" if case.doubts_sign else ""
        )
    rows = {"Hi-lo" if joint.ring else "Offset": offset} if joint.can_be_offset else {}
    if joint.angle_is_design:
        rows["Cone"] = f"{shape.angle:.2f}°" if shape.angle else ""
    else:
        gap = measures.peaking_at(shape.angle, joint)
        read = f"{abs(gap):.1f} mm {'low' if gap < 0 else 'high'}, {read_over(case)}: a kink of {abs(shape.angle):.2f}°"
        is_read = bool(given & {"angle", "peaking", "heights"})
        rows["Gap"] = read if shape.angle else "none" if is_read else "not measured, and taken as none"
    if shape.left_bow or shape.right_bow:
        rows["Bows"] = f"{shape.left_bow:.2f} mm at the left, {shape.right_bow:.2f} mm at the right"
    told = ("eccentricity", "angle", "left_bow", "right_bow", "peaking", "straight_edge", "offset_sign")
    return rows | {"Measured by": stated(measures, without=told)}


def rule_limits(case: JointCase, limits: list[Check]) -> list[Check]:
    """Select the fabrication limits that apply to a joint. IACS's are for hulls, and not for tubes."""
    return [one for one in limits if not (case.is_tube and one.source.startswith("IACS"))]


def past_limits(case: JointCase, limits: list[Check], whose: str = "The") -> list[str]:
    """Give a sentence that names the rules' limits which the offset exceeds, unless a level was asked for instead."""
    past = [f"{one.limit:.3g} mm for {one.name}" for one in rule_limits(case, limits) if not one.passed]
    if case.quality.required or not past:
        return []
    return [f"{whose} offset of {limits[0].value:.3g} mm is past a limit that was not required: {'; '.join(past)}."]
