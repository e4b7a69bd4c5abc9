"""A case as a command is given it: with short keys, with tables in memory, or meant for another command."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

from fatigue_fe.commands.catalogue import COMMANDS
from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.inputs.held import HeldTable, hold, is_table
from fatigue_fe.inputs.model import Case, Text, keys_of, leaves, role_of
from fatigue_fe.inputs.source import CaseLike, Source, read_source

PLAIN_STRESS = re.compile(r"(?i)(stress|sigma|s)?[\W_]*(MPa)?\W*")  # as the name of a Series


def given_case(case: CaseLike, values: Mapping[str, Any] | None, model: type[Case]) -> Source:
    """Read a case with its changed values, and refuse one that is meant for another command.

    Short keys are completed, and each table in memory gets a name in the place of a path.
    """
    source, own = read_source(case, values, partial(_full_key, model=model)), keys_of(model)
    meant_for = {one.table: name for name, one in COMMANDS.items() if one.table in source.data}
    takes_a_joint = list(meant_for) == ["joint"] and "fatigue" in own  # `life` does, and ignores the joint
    if meant_for and own.keys().isdisjoint(meant_for) and not takes_a_joint:
        command = next(iter(meant_for.values()))
        raise InputError(f"is a file for `{command}`. Type: fatigue-fe {command} {source.name}", source.name)
    held = list(source.held)
    data = _with_names(source.data, _table_keys(model), held)
    return replace(source, data=data, held=tuple(held))


@cache
def _table_keys(model: type[Case]) -> set[str]:
    return {key.rpartition(".")[2] for key, field in leaves(model) if role_of(field, Text)}


def _full_key(name: str, source: Source, model: type[Case]) -> str:
    """Find the dotted key that a short name stands for.

    Of several keys that end in the name, those in a table that the case has go first, and then the shortest.
    """
    if name.partition(".")[0].strip() in keys_of(model):
        return name
    from fatigue_fe.tables.keyed import matching_keys  # loads numpy, which --help does without

    found = matching_keys(name, {key: field for key, field in leaves(model) if ".N." not in key})

    def rank(key: str) -> tuple[bool, int]:
        holder: object = source.data
        for table in key.split(".")[:-1]:
            holder = holder.get(table) if isinstance(holder, Mapping) else None
        return holder is None, key.count(".") if holder is None else 0

    found = [key for key in found if rank(key) == min(map(rank, found))]
    if len(found) > 1:
        raise InputError(f"--set {quoted(name)} could be {' or '.join(found)}. Write one of those.", source.name)
    return found[0] if found else name


def _with_names(holder: Any, paths: set[str], held: list[HeldTable]) -> Any:
    """Copy nested data with a name for each table in memory under one of these keys, and add the tables to `held`."""
    if isinstance(holder, list) and holder and isinstance(holder[0], Mapping):
        return [_with_names(entry, paths, held) for entry in holder]
    if not isinstance(holder, Mapping):
        return holder
    given = {name: _with_its_headings(value) for name, value in holder.items() if name in paths}
    tables = {name: hold(value) for name, value in given.items() if is_table(value)}
    held += tables.values()
    return {
        name: tables[name].name if name in tables else _with_names(value, paths, held) for name, value in holder.items()
    }


def _with_its_headings(value: Any) -> Any:
    """Turn a Series into a table if its name or its index says more than that it is a stress, so that they are read."""
    if not hasattr(value, "to_frame"):
        return value
    name, index = value.name, getattr(value, "index", None)  # which only pandas has
    has_clock = index is not None and (index.name is not None or index.dtype.kind not in "iu")
    is_plain = not isinstance(name, str) or PLAIN_STRESS.fullmatch(name)
    if is_plain and not has_clock:
        return value
    return value.to_frame() if isinstance(name, str) and name else value.rename("stress").to_frame()
