"""`weld size`: the fillet leg that class rules ask for."""

import math
from collections.abc import Iterator

from fatigue_fe.inputs.model import role_of
from fatigue_fe.inputs.tabled import Tabled
from fatigue_fe.records import ROUND_OFF, Check, Record, Step, check, counted
from fatigue_fe.tables.sections import Records
from fatigue_fe.welds import abs_rule, dnv_rule
from fatigue_fe.welds.schedule import RULES, Rule, Schedule, Weld

MODULES = {"abs": abs_rule, "dnv": dnv_rule}


class SizedFillet(Record):
    """A fillet as one rule sizes it, in mm."""

    rule: str
    factor: float
    formula_leg: float
    required_leg: float
    leg: float
    throat: float
    governed_by: str
    mass_per_metre: float  # kg per metre of joint
    steps: list[Step]


class SizedWeld(SizedFillet):
    """One weld of the schedule, with its size and its verdict.

    With both rules, the figures are those of the larger weld, and `rules` holds each.
    """

    name: str
    labels: dict[str, str]
    rules: dict[str, SizedFillet] | None
    passed: bool

    @property
    def fillets(self) -> list[SizedFillet]:
        """The sized fillet of each rule that applies."""
        return list(self.rules.values()) if self.rules else [self]


class WeldSizeResult(Tabled):
    """The result of `weld_size`, in mm.

    Example: result.welds[0].leg, result.to_polars()
    """

    command: str = "weld size"
    input: Schedule
    keys: list[str]  # the keys that a table gave
    welds: list[SizedWeld]


def size_fillet(weld: Weld, rule: str) -> SizedFillet:
    """Size a fillet by one rule, to a step of 0.5 mm.

    ABS's leg is rounded up, and DNV's to the nearest step.
    """
    requirements = MODULES[rule].requirements(weld)
    governing = max(requirements, key=lambda requirement: requirement.value)
    halves = 2 * governing.value
    leg = (math.ceil(halves - ROUND_OFF) if rule == "abs" else math.floor(halves + 0.5 + ROUND_OFF)) / 2
    fillets = 1 if rule == "dnv" and weld.one_sided else 2
    return SizedFillet(
        rule=rule,
        factor=weld.located(rule)[0],
        formula_leg=requirements[0].value,
        required_leg=governing.value,
        leg=leg,
        throat=leg / math.sqrt(2),
        governed_by=governing.name,
        mass_per_metre=fillets * leg**2 / 2 / weld.pitch_ratio * RULES["density"][weld.metal] * 1e-6,
        steps=[*(dnv_rule.factors(weld) if rule == "dnv" else []), *requirements],
    )


def size_welds(schedule: Schedule, records: Records[Weld] | None = None) -> WeldSizeResult:
    """Size and check each weld of a schedule.

    `records` is the table that the schedule came from.
    """
    welds: list[SizedWeld] = []
    checks: list[Check] = []
    notes = list(records.warnings) if records else []
    doubts = [part.reason for part in records.table.open_parts] if records else []
    labels = records.labels if records and len(records.labels) == len(schedule.weld) else []
    for place, weld in enumerate(schedule.weld):
        name = weld.name or f"Weld {place + 1}"
        fillets = {rule: size_fillet(weld, rule) for rule in weld.rules}
        weld_checks = [one for fillet in fillets.values() for one in _checks(weld, fillet)]
        checks += (one.changed(name=f"{name}: {one.code}") for one in weld_checks)
        notes += (f"{name}: {text}" for text in _warnings(weld))
        larger = max(fillets.values(), key=lambda fillet: (fillet.leg, fillet.required_leg))
        sized = SizedWeld(
            **vars(larger),
            name=name,
            labels=labels[place] if labels else {},
            rules=fillets if weld.rule == "both" else None,
            passed=all(one.passed for one in weld_checks) and not (doubts and weld.provided_leg),
        )
        welds.append(sized)
    unchecked = [sized.name for weld, sized in zip(schedule.weld, welds, strict=True) if weld.provided_leg is None]
    not_checked = ["what the table states, and was not used"] if doubts else []
    if records and "provided_leg" in records.keys and 0 < len(unchecked) < len(welds):
        notes.append(f"No size as built is given for {', '.join(unchecked[:10])}, so that is only sized.")
        not_checked.append(f"the size as built of {counted(len(unchecked), 'weld')}")
    if doubts and any(weld.provided_leg for weld in schedule.weld):
        name = "No pass: open in a table"
        checks.append(check("pass in doubt", len(doubts), "<=", 0, "doubts", "the table", "", doubts[0], name))
    return WeldSizeResult(
        input=schedule,
        keys=records.keys if records else [],
        welds=welds,
        checks=checks,
        warnings=doubts + notes,
        not_checked=not_checked,
        tables=[records.table] if records else [],
    )


def _checks(weld: Weld, fillet: SizedFillet) -> Iterator[Check]:
    if weld.provided_leg is not None:
        # DNV's rounding is part of its rule. ABS's only picks a size that can be drawn.
        least = fillet.leg if fillet.rule == "dnv" else fillet.required_leg
        source, remedy = RULES[fillet.rule]["source"], f"Use a {fillet.leg:g} mm leg."
        yield check("leg", weld.provided_leg, ">=", least, "mm", source, fillet.governed_by, remedy)
    yield from MODULES[fillet.rule].detail_checks(weld)


def _warnings(weld: Weld) -> Iterator[str]:
    if weld.thickness < 1:
        yield f"the thickness is {weld.thickness:g} mm. If that is in metres or inches, give mm."
    for name, field in Weld.model_fields.items():
        owner = role_of(field, Rule)
        if owner and owner.value not in weld.rules and getattr(weld, name) not in (field.default, False):
            yield f"{name} belongs to {owner.name}'s rule, and is not used by {weld.rule.upper()}'s."
    for rule in weld.rules:
        yield from MODULES[rule].warnings(weld)
