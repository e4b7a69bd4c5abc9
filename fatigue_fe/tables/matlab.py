"""MATLAB's .mat. Structures and cells are opened, their parts dotted, and the names and units beside a series used."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables.matlab_files import Node, Numbers, Unreadable, load
from fatigue_fe.tables.sheet import MAX_COLUMNS, Channel, Facts, Sheet, channel_sheet, stated_scales, too_many_columns
from fatigue_fe.tables.units import OWN_UNITS, TIME_NAME, kind_of, split_unit, units_in

UNITS, NAMES = ("unit", "units"), ("name", "names", "colheaders", "headers", "labels")
RATE = re.compile(r"(?i)(^|\.)(fs|(sampl\w*_?)?rate|sampl\w*freq\w*)$")
STEP = re.compile(r"(?i)(^|\.)(dt|time_?step|sampl\w*(interval|time))$")


def read(path: Path, max_rows: int) -> Sheet:
    """Open a MATLAB file, with a column for each series of numbers in it."""
    variables = dict(_flattened(load(path, max_rows), ""))
    for name in (name for name, value in variables.items() if isinstance(value, Unreadable)):
        if re.search(r"(?i)unit|einheit|names\b", name):
            fault = f"has {name} as a text in double quotes, which only MATLAB can read."
            raise InputError(f"{fault} Save it as char({name}), or as cellstr({name}) for several.", str(path))
    texts = {name.lower(): value for name, value in variables.items() if isinstance(value, str)}
    found = [  # each with its variable, and its dotted name
        (dotted, f"{dotted}.{number}" if len(value.series) > 1 else dotted, series)
        for dotted, value in variables.items()
        if isinstance(value, Numbers)
        for number, series in enumerate(value.series, 1)
    ]
    if len(found) > MAX_COLUMNS:
        raise too_many_columns(path)
    all_names, channels = [dotted.lower() for _, dotted, _ in found], []
    for variable, dotted, series in found:
        group = re.sub(r"(\.\d+)+$", "", variable).rpartition(".")[0]
        own = dotted.removeprefix(f"{group}.")
        title = _listed_text(dotted.lower(), NAMES, texts, all_names, path)
        name, unit = split_unit(title or own)
        unit = (
            _listed_text(dotted.lower(), UNITS, texts, all_names, path) or _unit_beside(variable.lower(), texts) or unit
        )
        channels.append(Channel(name, unit or split_unit(variable)[1], series, group, own))
    scalars = {name: one.scalar for name, one in variables.items() if isinstance(one, Numbers) and one.scalar}
    sheet = channel_sheet("MATLAB", channels, max_rows, path)
    taken = {*OWN_UNITS, *(channel.unit for channel in channels)}
    units = [f"{name} = {text}" for name, text in texts.items() if _states_another_stress(text, taken)]
    return replace(sheet, sample_interval=_interval(scalars), facts=Facts(scales=(*stated_scales(scalars), *units)))


def _states_another_stress(text: str, taken: set[str]) -> bool:
    """Tell whether a text holds a unit of stress that no series has."""
    return any(kind_of(unit) == "stress" and unit not in taken for unit in (text, *units_in(text)))


def _interval(scalars: Mapping[str, float]) -> float | None:
    """Give the shortest time between samples that a sampling rate in Hz or a step in s states."""
    intervals = [1 / value for name, value in scalars.items() if RATE.search(name)]
    intervals += [value for name, value in scalars.items() if STEP.search(name)]
    return min((interval for interval in intervals if 0 < interval < math.inf), default=None)


def _flattened(node: Node, dotted: str) -> Iterator[tuple[str, Numbers | Unreadable | str]]:
    """Yield each array and each text within a node, with its dotted name."""
    if isinstance(node, Numbers | Unreadable | str):
        yield dotted, node
        return
    for name, value in node.items() if isinstance(node, Mapping) else enumerate(node, 1):
        yield from _flattened(value, f"{dotted}.{name}" if dotted else str(name))


def _listed_text(dotted: str, words: tuple[str, ...], texts: Mapping[str, str], series: list[str], path: Path) -> str:
    """Find the name or the unit that the file gives a series, or else an empty text.

    It is given by a structure with a field for each series, or by cells with an entry for each, at the series' own
    level or above. `words` are the names that such a holder may have.
    """
    parts = dotted.split(".")
    for depth in reversed(range(len(parts))):
        level, inside = "".join(f"{part}." for part in parts[:depth]), ".".join(parts[: depth + 1])
        for holder in (stem + word for stem in (f"{inside}_", level) for word in words):
            for field in (".".join(parts[start:]) for start in range(depth, len(parts))):
                if not field.isdecimal() and f"{holder}.{field}" in texts:
                    return texts[f"{holder}.{field}"]
            if entries := list(takewhile(texts.__contains__, (f"{holder}.{n}" for n in range(1, len(texts) + 1)))):
                groups = [[one for one in series if f"{one}.".startswith(stem)] for stem in (f"{inside}.", level)]
                if fitting := next((group for group in groups if len(group) == len(entries)), None):
                    return texts[entries[fitting.index(dotted)]]
                if words == UNITS and not TIME_NAME.fullmatch(parts[-1]):
                    fault = f"has {len(entries)} entries in {holder}, which do not match its series."
                    raise InputError(f"{fault} Give one for each.", str(path))
    parent = dotted.rpartition(".")[0]
    alone = sum(one.startswith(f"{parent}.") and not TIME_NAME.fullmatch(one.rpartition(".")[2]) for one in series) == 1
    return texts.get(f"{parent}.{words[0]}", "") if alone and not TIME_NAME.fullmatch(parts[-1]) else ""


def _unit_beside(name: str, texts: Mapping[str, str]) -> str:
    """Find a unit in a text beside the series, or else give an empty text.

    That text is stress_unit, a field named unit, or catman's Channel_1_Header.Unit.
    """
    parent, dot, own = name.rpartition(".")
    stems = [f"{name}_", name, f"{name.removesuffix('_data')}_header."]
    if not TIME_NAME.fullmatch(own):
        stems.append(parent + dot)
    return next((texts[stem + word] for stem in stems for word in UNITS if stem + word in texts), "")
