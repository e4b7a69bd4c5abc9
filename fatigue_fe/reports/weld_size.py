"""What `weld size` says."""

from fatigue_fe.output.first_sheet import Note
from fatigue_fe.output.page import Chapter, Report
from fatigue_fe.output.summary import Advice, Grid, Summary, advice_of, step_grid
from fatigue_fe.output.words import stated
from fatigue_fe.records import counted, digits
from fatigue_fe.welds.schedule import RULES, Weld
from fatigue_fe.welds.sizing import SizedWeld, WeldSizeResult, size_fillet

FROM_A_SUMMARY = "The figures come from a summary of the rules. The edition in force governs."
MOST_NAMED = 8  # welds, in one sentence
LEG = "leg"  # the code of the check on a leg as built
BOOKLET_THICKNESSES = (4, 5, 6, 7, 8, 10, 12, 15, 20, 25)


def summary(result: WeldSizeResult) -> Summary:
    """Give the schedule of welds, with a row for each weld and rule."""
    rows: list[list[str]] = []
    marked: list[int] = []
    for weld, sized in zip(result.input.weld, result.welds, strict=True):
        for fillet in sized.fillets:
            fails = _fails(result, sized, fillet.rule)
            if fails:
                marked.append(len(rows))
            runs = f"{weld.length:g} in {weld.pitch:g}" if weld.pitch_ratio > 1 else "all along"
            runs += ", one side" if weld.one_sided else ""
            sizes = [
                f"{fillet.factor:g}",
                f"{weld.thickness:g}",
                runs,
                f"{fillet.required_leg:.2f}",
                fillet.governed_by,
            ]
            sizes += [f"{fillet.leg:g}", f"{fillet.throat:.1f}", digits(fillet.mass_per_metre, 3)]
            as_built = f"{weld.provided_leg:g}" if weld.provided_leg else ""
            rows.append([sized.name, fillet.rule.upper(), *sizes, as_built, "FAIL" * fails])
    header = ["Weld", "Rule", "Factor", "Plate", "Welded", "Rule's leg", "Set by", "Leg to weld", "Throat", "kg/m"]
    header += ["Leg as built", "Result"]
    failing = sum(not sized.passed for sized in result.welds)
    verdict = f"{counted(len(result.welds), 'weld')} sized"
    verdict += f", {failing} with a check that fails." if failing else "."
    if result.checks and not failing:
        checked = dict.fromkeys("the legs as built" if one.code == LEG else f"the {one.code}" for one in result.checks)
        verdict += f" These meet the rules: {', '.join(checked)}."
    notes = [FROM_A_SUMMARY]
    if result.keys:
        notes.append(f"Columns used: {', '.join(result.keys)}.")
    sized_legs = sorted({max(fillet.leg for fillet in sized.fillets) for sized in result.welds})
    verdict += (
        f" The legs are from {sized_legs[0]:g} to {sized_legs[-1]:g} mm."
        if sized_legs[1:]
        else f" The leg is {sized_legs[0]:g} mm."
    )
    of_two = " Where two rules are listed, take the larger leg." * any(sized.fillets[1:] for sized in result.welds)
    advice = [Advice(f"Weld each leg as the schedule gives it, on both sides unless it says one.{of_two}")]
    grid = Grid("Schedule, in mm", header, rows, (0, 1, 4, 6, 11), marked).compact()
    headline = "" if result.checks else "Legs to weld"
    mending = advice_of([one for one in result.checks if one.code != LEG]) + _legs_to_build_up(result)
    return Summary(verdict, [grid], notes, to_do=mending or advice, told=[LEG], headline=headline)


def _fails(result: WeldSizeResult, sized: SizedWeld, rule: str) -> bool:
    """Tell whether a weld fails by this rule, or for a cause that is no one rule's."""
    if sized.passed:
        return False
    sources = {one.source for one in result.checks if not one.passed and one.name.startswith(f"{sized.name}: ")}
    return sources != {RULES["abs" if rule == "dnv" else "dnv"]["source"]}


def _legs_to_build_up(result: WeldSizeResult) -> list[Advice]:
    """Name each weld whose leg is too small, with the leg that all its rules accept."""
    too_small = {one.name for one in result.checks if one.code == LEG and not one.passed}
    legs = [
        f"{sized.name} from {weld.provided_leg:g} to {sized.leg:g} mm ({sized.rule.upper()})"
        for weld, sized in zip(result.input.weld, result.welds, strict=True)
        if f"{sized.name}: {LEG}" in too_small and not sized.passed
    ]
    more = [f"and {len(legs) - MOST_NAMED} more"] if legs[MOST_NAMED:] else []
    runs = " A weld whose runs are changed needs its leg sized again." * any(
        one.code != LEG and not one.passed for one in result.checks
    )
    return [Advice(f"Build up these legs: {'; '.join(legs[:MOST_NAMED] + more)}.{runs}")] if legs else []


def report(result: WeldSizeResult) -> Report:
    """Build the welding booklet: the schedule, the working, and each rule's table of legs."""
    rules = sorted({rule for weld in result.input.weld for rule in weld.rules})
    working = []
    for sized in result.welds:
        for fillet in sized.fillets:
            title = f"{sized.name}, {fillet.rule.upper()}: leg {fillet.leg:g} mm, governed by the {fillet.governed_by}"
            working.append(step_grid(title, fillet.steps))
    gap_rows = [[name, *map(str, gap)] for name, gap in RULES["root_gaps"].items()]
    gaps = Grid("Root gaps by IACS Rec. 47, in mm", ["Weld", "Standard", "Limit"], gap_rows)
    symbols = "t is the thickness, C and f_weld are the location's factor, and r is pitch over length."
    sections = [
        Chapter("Working", grids=working, notes=[symbols]),
        Chapter("Leg by location and plate thickness", grids=[*(_leg_grid(result, rule) for rule in rules), gaps]),
    ]
    assumptions = [
        "The leg is the largest of its requirements, to half a millimetre: ABS up, DNV to the nearest.",
        "The mass is that of both fillets, as flat triangles, per metre of joint.",
    ]
    thicknesses = [weld.thickness for weld in result.input.weld]
    welds = zip(result.input.weld, result.welds, strict=True)
    located = [f"{sized.name}: {weld.location.replace('-', ' ')}" for weld, sized in welds if weld.location]
    others = [f"{weld.name or 'A weld'}: {words}" for weld in result.input.weld if (words := _also_given(weld))]
    particulars = {
        "Welds": counted(len(result.welds), "fillet weld"),
        "Plates": " to ".join(f"{one:g}" for one in sorted({min(thicknesses), max(thicknesses)})) + " mm thick",
        "Rules": "; ".join(RULES[rule]["source"] for rule in rules),
        "Locations": "; ".join(located[:MOST_NAMED] + ["and more"] * (len(located) > MOST_NAMED)),
        "Also": "; ".join(others[:MOST_NAMED] + ["and more, in the appendix"] * (len(others) > MOST_NAMED)),
    }
    said, notes = summary(result), [Note("Rounding", assumptions[0]), Note("Assumed", FROM_A_SUMMARY)]
    if wet := [weld.name for weld in result.input.weld if _may_be_wet(weld) and weld.environment_factor == 1]:
        named = ", ".join(filter(None, wet[:MOST_NAMED])) or "a weld in a tank"
        notes.insert(0, Note("Assumed", f"DNV's environment factor is 1 for {named}. A ballast tank needs 1.2."))
    return Report("Welding booklet", result, said, sections, assumptions, particulars, table=said.grids[0], notes=notes)


def _may_be_wet(weld: Weld) -> bool:
    """Tell whether a weld is sized by DNV, and lies in a tank or bounds one."""
    return "dnv" in weld.rules and bool(weld.tank or weld.located("dnv")[1].get("tight"))


def _leg_grid(result: WeldSizeResult, rule: str) -> Grid:
    """Tabulate the leg of a double continuous weld against the plate's thickness.

    There is a row for every location of the rule, and for every factor that the schedule gives.
    """
    welds = [weld for weld in result.input.weld if rule in weld.rules]
    thicknesses = sorted({*BOOKLET_THICKNESSES, *(weld.thickness for weld in welds)})
    thicknesses = thicknesses if len(thicknesses) <= 14 else list(BOOKLET_THICKNESSES)
    metals = sorted({weld.metal for weld in welds})
    kinds: dict[str, dict[str, object]] = {}
    for name, entry in RULES[rule]["locations"].items():
        for metal in metals:
            kinds[name if metals == ["steel"] else f"{name}, {metal}"] = {"location": name, "metal": metal}
        if "ends" in entry:
            kinds[f"{name}, ends"] = {"location": name, "position": "ends"}
    factors = sorted({weld.located(rule)[0] for weld in welds if not weld.located(rule)[1]})
    kinds |= {f"factor {factor:g}": {"factor": factor} for factor in factors[:30]}
    rows = []
    for name, keys in kinds.items():
        samples = (Weld.model_validate({"rule": rule, "thickness": t, **keys}) for t in thicknesses)
        rows.append([name, *(f"{size_fillet(weld, rule).leg:g}" for weld in samples)])
    scope = ", outside tanks" if rule == "dnv" else ""
    title = f"{RULES[rule]['source']}: legs in mm of double continuous welds{scope}"
    return Grid(title, ["Location / plate, mm", *(f"{t:g}" for t in thicknesses)], rows)


def location_grids() -> list[Grid]:
    """Tabulate the named locations of the ABS and DNV rules, with their weld factors."""
    abs_rows = []
    for name, entry in RULES["abs"]["locations"].items():
        where = entry["where"] + (" (double continuous)" if "continuous" in entry else "")
        abs_rows.append([name, f"{entry['steel']:g}", f"{entry['aluminium']:g}", where])
    dnv_rows = [
        [name, f"{entry['span']:g}", f"{entry.get('ends', entry['span']):g}", entry["where"]]
        for name, entry in RULES["dnv"]["locations"].items()
    ]
    return [
        Grid(RULES["abs"]["source"], ["Location", "Steel", "Aluminium", "Where"], abs_rows, (0, 3)),
        Grid(RULES["dnv"]["source"], ["Location", "Span", "Ends", "Where"], dnv_rows, (0, 3)),
    ]


def _also_given(weld: Weld) -> str:
    """State what is given of a weld, and stands in no column of the first sheet."""
    told = ("name", "rule", "thickness", "location", "factor", "pitch", "length", "provided_leg", "one_sided")
    words = ["at the member's ends" * (weld.position == "ends"), "in a tank" * weld.tank]
    return ", ".join(filter(None, [*words, stated(weld, without=(*told, "position", "tank"))]))
