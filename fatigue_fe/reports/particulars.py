"""What was assessed, as a report's first sheet states it."""

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.fatigue.model import MEASURES
from fatigue_fe.inputs.model import Case, Section
from fatigue_fe.joint.limits import RULE_NAMES
from fatigue_fe.output.words import capital, spaced, stated
from fatigue_fe.records import Check, digits
from fatigue_fe.reports.wording import read_over

SUPPORTS = {
    "tube": "the tube's own hoops",
    "bending": "held at the left end, with a pure moment at the right",
    "cantilever": "held at the left end, and free at the right",
    "pinned": "pinned at both ends",
    "fixed": "fixed at both ends",
    "gripped": "gripped at both ends, and pulled fair",
}


def each_table(case: Case) -> dict[str, str]:
    """State in words what each table of a case was given, by its heading. The job's table is left out."""
    tables = {name: table for name, table in case if isinstance(table, Section) and name != "job"}
    return {capital(spaced(name)): stated(table, f"{name}.") for name, table in tables.items()}


def of_joint(case: JointCase, curve: str = "") -> dict[str, str]:
    """State a joint's plates, supports, weld, misalignment, load and requirements, by their headings.

    `curve` names the S-N curve that was used. Without it, the case's own class is stated, if it has one.
    """
    joint, fatigue, is_tube = case.joint, case.fatigue, case.is_tube
    flaws = [stated(flaw) for flaw in case.imperfection[:4]]
    if not curve and (fatigue.class_ or fatigue.fat):
        curve = f"{spaced(fatigue.curve)} {fatigue.class_ or f'FAT {fatigue.fat:g}'}"
    chosen = stated(fatigue, "fatigue.", ["curve", *(f"required_{measure}" for measure in MEASURES)])
    if is_tube:
        chosen = chosen.replace("top:", "outside:").replace("bottom:", "inside:")
        curve = curve and f"{curve}, where it governs"
    material = stated(case.material, "material.") or f"steel, yield strength {case.material.yield_strength:g} MPa"
    weld = stated(joint, without=["type", "left", "right", "alignment", "diameter", "taper"])
    required = [f"{digits(life, 9)} {measure}" for measure, life in fatigue.required.items()]
    required += [RULE_NAMES[case.quality.required]] if case.quality.required else []
    required += [f"a class of {case.quality.nominal_class:g} MPa"] if case.quality.nominal_class else []
    return {
        "Tube" if is_tube else "Plates": f"{_plates(case)}; {material}",
        "Supports": _supports(case),
        "Weld": weld.replace("welded ", "welded from ").removeprefix("weld: ").replace("cross:", "cross plate:"),
        **_misalignment(case),
        "Flaws": "; ".join(flaws) + ("; and more" if len(case.imperfection) > 4 else ""),
        "Load": _load(case),
        "S-N curve": "; ".join(filter(None, [curve, chosen])),
        "Required": ", ".join(required),
    }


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
        words += f"; from the weld, {_both(joint.left.length, joint.right.length)}"
    return words + ("; the load straightens the joint" if case.straightens else "")


def _misalignment(case: JointCase) -> dict[str, str]:
    """State the offset, the gap and the bows as a yard reads them."""
    shape, measures, joint = case.shape, case.misalignment, case.joint
    if not any(getattr(measures, name) is not None for name in measures.model_fields_set - {"offset_sign"}):
        return {"Alignment": "not measured, and taken as perfect"}
    offset = f"{abs(shape.eccentricity):.3g} mm" if shape.eccentricity else "none"
    if shape.eccentricity and (case.doubts_sign or joint.ring):
        offset += (
            ", judged either way" if case.doubts_sign else f", right wall {'out' if shape.eccentricity > 0 else 'in'}"
        )
    elif shape.eccentricity:
        offset += f", right plate {'high' if shape.eccentricity > 0 else 'low'}"
    rows = {"Hi-lo" if joint.ring else "Offset": offset} if joint.can_be_offset else {}
    if joint.angle_is_design:
        rows["Cone"] = f"{shape.angle:.2f}°" if shape.angle else ""
    else:
        gap = measures.peaking_at(shape.angle, joint)
        read = f"{abs(gap):.1f} mm {'low' if gap < 0 else 'high'}, {read_over(case)}: a kink of {abs(shape.angle):.2f}°"
        rows["Gap"] = read if shape.angle else "none"
    if shape.left_bow or shape.right_bow:
        rows["Bows"] = f"{shape.left_bow:.2f} mm at the left, {shape.right_bow:.2f} mm at the right"
    told = ("eccentricity", "angle", "left_bow", "right_bow", "peaking", "straight_edge", "offset_sign")
    return rows | {"Measured by": stated(measures, without=told)}


def _load(case: JointCase) -> str:
    load = case.load
    rest = stated(load, "load.", ["type", "support", "max", "min"])
    if load.max is None or load.min is None:
        return f"nominal, {load.type}; {rest}"
    ends = f"{load.min:g} to {load.max:g} MPa".replace("-", "−")
    return "; ".join(filter(None, [f"{ends} nominal, {load.type}, constant amplitude", rest]))


def rule_limits(case: JointCase, limits: list[Check]) -> list[Check]:
    """Select the fabrication limits that apply to a joint. IACS's are for hulls, and not for tubes."""
    return [one for one in limits if not (case.is_tube and one.source.startswith("IACS"))]


def past_limits(case: JointCase, limits: list[Check], whose: str = "The") -> list[str]:
    """Give a sentence that names the rules' limits which the offset exceeds, unless a level was asked for instead."""
    past = [f"{one.limit:.3g} mm for {one.name}" for one in rule_limits(case, limits) if not one.passed]
    if case.quality.required or not past:
        return []
    return [f"{whose} offset of {limits[0].value:.3g} mm is past a limit that was not required: {'; '.join(past)}."]
