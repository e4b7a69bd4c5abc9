"""A load in one or two sentences, as a first sheet states it."""

from pathlib import PurePath

from fatigue_fe.loads.model import Bending, Load, LoadForm, Waves, Weibull
from fatigue_fe.records import counted, digits
from fatigue_fe.tables.units import YEAR

SEAS = {
    "world-wide": "the world-wide sea",
    "north-atlantic-2001": "the North Atlantic of 2001",
    "north-atlantic-2022": "the North Atlantic of 2022",
}
SHORTER_THAN_A_YEAR = {"days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}  # in s
MOST_DESCRIBED, MOST_NAMED = 3, 5  # loading conditions


def load_rows(load: Load, kind: str) -> dict[str, str]:
    """State a load of this kind of stress, and the time that it stands for. A few conditions have a row each."""
    time = f", in {_duration(load.years)}" if load.years else ""
    if not load.condition:
        return {"Load": f"{kind}: {_form(load)}{time}"}
    names = [one.name or f"condition {number}" for number, one in enumerate(load.condition, 1)]
    whole = f"{kind}: {counted(len(names), 'loading condition')}{time}"
    if len(names) > MOST_DESCRIBED:
        return {"Load": f"{whole}: {'; '.join(names[:MOST_NAMED] + ['and more'] * (len(names) > MOST_NAMED))}"}
    rows = {"Load": whole}
    for number, (name, one) in enumerate(zip(names, load.condition, strict=True), 1):
        often = "" if one.repeats == 1 else f", {digits(one.repeats)} times"
        rows[f"Load {number}"] = f"{name}: {_form(one)}{often}"
    return rows


def _form(load: LoadForm) -> str:
    if load.max is not None and load.min is not None:
        words = f"{_signed(load.min)} to {_signed(load.max)} MPa at constant amplitude"
        words += f", for {digits(load.cycles)} cycles" if load.cycles else ""
    elif load.weibull:
        words = _weibull(load.weibull)
    elif load.waves:
        words = _waves(load.waves)
    elif isinstance(load.blocks, list):
        words = f"{counted(len(load.blocks), 'block')}, with {digits(sum(one.cycles for one in load.blocks))} cycles"
    elif load.blocks:
        words = f"the counted cycles of {PurePath(load.blocks).name}"
    elif isinstance(load.history, str):
        words = f"the record {PurePath(load.history).name}" + (f", column {load.column}" if load.column else "")
    else:
        words = "a record of stress, given as samples"
    words += f", at {_signed(load.scale)} MPa per unit" if load.scale else ""
    words += "" if load.mean is None else f", about a mean of {_signed(load.mean)} MPa"
    return words + (_bending(load.bending) if load.bending else "")


def _weibull(weibull: Weibull) -> str:
    size = f"scale {weibull.scale:g} MPa" if weibull.scale else ""
    if weibull.range and weibull.exceedance:
        size = f"{weibull.range:g} MPa passed once in {digits(1 / weibull.exceedance)}"
    return f"{digits(weibull.cycles)} Weibull ranges of shape {weibull.shape:g}, with {size}"


def _waves(waves: Waves) -> str:
    if waves.transfer:
        ship = f"the transfer function {PurePath(waves.transfer).name}"
    else:
        ship = f"a hull of {waves.length:g} × {waves.breadth:g} × {waves.draught:g} m"
    ship += f", section modulus {waves.section_modulus:g} m³" if waves.section_modulus else ""
    ship += f", at {waves.speed:g} knots" if waves.speed else ""
    name = waves.scatter or "world-wide"
    sea = SEAS.get(name) or f"the sea of {PurePath(name).name}"
    return f"waves on {ship}, in {sea} for {100 * waves.at_sea:g} % of the time"


def _bending(bending: Bending) -> str:
    if bending.at_max is not None and bending.at_min is not None:
        return f", with a bending stress of {_signed(bending.at_min)} to {_signed(bending.at_max)} MPa"
    parts = [f"{_signed(bending.ratio)} times the membrane stress"] if bending.ratio else []
    parts += [f"a steady {_signed(bending.static)} MPa"] if bending.static else []
    return f", with a bending stress of {' and '.join(parts)}" if parts else ""


def _duration(years: float) -> str:
    if years >= 0.25:
        return f"{digits(years)} year{'' if years == 1 else 's'}"
    unit = next((unit for unit, size in SHORTER_THAN_A_YEAR.items() if years * YEAR >= 2 * size), "seconds")
    return f"{digits(years * YEAR / SHORTER_THAN_A_YEAR[unit], 3)} {unit}"


def _signed(value: float) -> str:
    return digits(value, 5).replace("-", "−", int(value < 0))
