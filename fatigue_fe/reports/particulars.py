"""What was assessed, as a report's first sheet states it."""

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.fatigue.model import MEASURES
from fatigue_fe.inputs.model import Case, Section
from fatigue_fe.output.words import capital, spaced, stated
from fatigue_fe.records import Check, digits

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
    """State a joint's shape, load, support, material, S-N curve and required life, by their headings.

    `curve` names the S-N curve that was used. Without it, the case's own class is stated, if it has one.
    """
    shape, measures, fatigue = case.shape, case.misalignment, case.fatigue
    misaligned = [f"offset {shape.eccentricity:.2f} mm"] if case.joint.can_be_offset else []
    misaligned.append(f"kink {shape.angle:.2f}°")
    if shape.left_bow or shape.right_bow:
        misaligned.append(f"bows {shape.left_bow:.2f} and {shape.right_bow:.2f} mm")
    measured = stated(measures, without=("eccentricity", "angle", "left_bow", "right_bow"))
    flaws = [stated(flaw) for flaw in case.imperfection[:4]]
    if not curve and (fatigue.class_ or fatigue.fat):
        curve = f"{spaced(fatigue.curve)} {fatigue.class_ or f'FAT {fatigue.fat:g}'}"
    chosen = stated(fatigue, "fatigue.", [f"required_{measure}" for measure in MEASURES])
    return {
        "Joint": f"{case.joint.noun}: {stated(case.joint, without=['type'])}",
        "Misalignment": ", ".join(misaligned) + (f"; from {measured}" if measured else ""),
        "Imperfections": "; ".join(flaws) + ("; and more" if len(case.imperfection) > 4 else ""),
        "Load": f"nominal, {case.load.type}: {stated(case.load, 'load.', ['type', 'support'])}",
        "Support": SUPPORTS[case.restraint] + ("; the load straightens the joint" if case.straightens else ""),
        "Material": stated(case.material, "material.") or f"steel, yield strength {case.material.yield_strength:g} MPa",
        "S-N curve": "; ".join(filter(None, [curve, f"given: {chosen}" if chosen else ""])),
        "Required life": ", ".join(f"{digits(life, 5)} {measure}" for measure, life in fatigue.required.items()),
        "Required class": f"{case.quality.nominal_class:g} MPa" if case.quality.nominal_class else "",
    }


def rule_limits(case: JointCase, limits: list[Check]) -> list[Check]:
    """Select the fabrication limits that apply to a joint. IACS's are for hulls, and not for tubes."""
    return [one for one in limits if case.joint.ring is None or not one.source.startswith("IACS")]


def past_limits(case: JointCase, limits: list[Check], whose: str = "The") -> list[str]:
    """Give a sentence that names the rules' limits which the offset exceeds, unless a level was asked for instead."""
    past = [f"{one.limit:.3g} mm for {one.name}" for one in rule_limits(case, limits) if not one.passed]
    if case.quality.required or not past:
        return []
    return [f"{whose} offset of {limits[0].value:.3g} mm is past a limit that was not required: {'; '.join(past)}."]
