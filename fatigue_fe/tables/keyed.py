"""Matching a table's columns to the keys of an input model."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from fatigue_fe.inputs.errors import InputError, quoted, suggest
from fatigue_fe.inputs.model import Presence, Section, inner_model, keys_of, options, plain, role_of, unit_of
from fatigue_fe.tables.account import Account
from fatigue_fe.tables.columns import LIKELY_SHARED
from fatigue_fe.tables.naming import Naming
from fatigue_fe.tables.quantities import Quantity, cores_of
from fatigue_fe.tables.sheet import Exact
from fatigue_fe.tables.table import Table, open_table
from fatigue_fe.tables.units import conversion, kind_of

ALLOY = r"alumin|\b[56]\d{3}.?[HT]\d|\b(material|metal|grade|alloy) (al|alu|almg\S*|(aa|aw.)?[56]\d{3})$"

THICKNESS = Quantity(
    "the plate's thickness",
    ("thickness",),
    hints=r"thk|t\d?$",
    telling=r"\b(t|wt|wall|plates?)\s*[:=]\s*\d|\d\s*mm (plat|thick|wall)",
)


@dataclass(frozen=True)
class Word:
    """What a heading stands for: the keys that it sets, and the factor on its numbers."""

    keys: Sequence[str]
    factor: float = 1.0


@dataclass(frozen=True)
class Column:
    """A table's column, with the dotted key that it sets and that key's declaration."""

    place: int
    key: str
    field: FieldInfo
    factor: float = 1.0  # on its numbers, beside that of its unit
    has_own_name: bool = True  # whether it is headed by the key, and not by another word for it


def is_numeric(field: FieldInfo) -> bool:
    """Tell whether a key takes a number."""
    return options(field.annotation)[0] in (float, int)


def matching_keys(name: str, keys: Mapping[str, FieldInfo]) -> list[str]:
    """List the keys that a name stands for: in full, or else as their last parts."""
    wanted = plain(name)
    exact = [key for key in keys if wanted == plain(key) or wanted == plain(key.replace(".", ""))]
    return exact or [key for key in keys if wanted in _endings(key)]


@cache
def _endings(key: str) -> set[str]:
    parts = [plain(part) for part in key.split(".")]
    return {mark.join(parts[start:]) for start in range(1, len(parts)) for mark in (".", "")}


@dataclass(frozen=True)
class Vocabulary:
    """The keys that a table's columns may set, and the other words for them. Words are as `plain` gives them."""

    keys: Mapping[str, FieldInfo]
    shared: Mapping[str, Word] = field(default_factory=dict)  # names that set several keys, and rank as a key's own
    words: Mapping[str, Word] = field(default_factory=dict)
    by_unit: Mapping[str, Mapping[str, Word]] = field(default_factory=dict)  # words that need a kind of unit
    harmless: Collection[str] = ()  # words that may stand beside one of `words`
    too_weak: Collection[str] = ()  # ends of keys that do not name them alone

    def knows(self, name: str) -> bool:
        """Tell whether a column of this name could set a key."""
        return bool(matching_keys(name, self.keys) or plain(name) in self.by_unit or self._word(name, ""))

    def match(self, table: Table, labels: Collection[int] = ()) -> list[Column]:
        """Find the columns that set keys, passing over those in `labels`.

        What the user has named goes first, then a key's own name, then a word of the trade, and then a longer name.
        """
        named, columns = table.columns, dict[str, Column]()
        places = [place for place in range(named.width) if not (place in labels or named.is_label(place))]
        unnamed = [place for place in places if place not in named.named]
        ranks: list[Mapping[int, Word | None]] = [
            {place: self._as_told(meaning, table) for place, meaning in named.named.items()},
            {place: self._key(named.names[place], named.headings[place], table) for place in unnamed},
            {place: self._word(named.names[place], named.units[place], may_be_longer=False) for place in unnamed},
            {place: self._word(named.names[place], named.units[place]) for place in unnamed},
        ]
        matched = set[int]()
        for rank, words in enumerate(ranks):
            earlier = set(columns)
            for place, word in words.items():
                if word is None or place in matched:
                    continue
                matched.add(place)
                for key in (key for key in word.keys if key in self.keys and key not in earlier):
                    if key in columns:
                        both = " and ".join(quoted(named.headings[one]) for one in (columns[key].place, place))
                        message = f"has two columns for {key}: {both}. Keep one, or call one a label."
                        raise InputError(message, str(table.path))
                    columns[key] = Column(place, key, self.keys[key], word.factor, has_own_name=rank == 1)
        return list(columns.values())

    def keys_named_by(self, name: str, unit: str) -> Sequence[str]:
        """List the keys that a heading stands for, whether or not its column was used."""
        word = self.shared.get(plain(name)) or self._word(name, unit)
        return word.keys if word else matching_keys(name, self.keys)

    def _as_told(self, meaning: str, table: Table) -> Word:
        name = meaning.lstrip("+-− ")
        word = self.shared.get(plain(name)) or self.words.get(plain(name)) or Word(matching_keys(name, self.keys))
        is_shared = word in (*self.shared.values(), *self.words.values())
        if not word.keys or not self.keys.keys() >= set(word.keys) or (len(word.keys) > 1 and not is_shared):
            hint = f"It could be {' or '.join(word.keys)}." if word.keys[1:] else suggest(name, self.keys)
            raise InputError(f"--column: {quoted(name)} does not name one key that it can set. {hint}", str(table.path))
        is_turned = meaning.startswith(("-", "−"))
        if is_turned and not is_numeric(self.keys[word.keys[0]]):
            raise InputError(f"--column: {quoted(name)} is no number, so it has no sign to turn.", str(table.path))
        return replace(word, factor=-word.factor) if is_turned else word

    def _key(self, name: str, heading: str, table: Table) -> Word | None:
        if plain(name) in self.shared or plain(name) in self.too_weak:
            return self.shared.get(plain(name))
        found = matching_keys(heading, self.keys) or matching_keys(name, self.keys)
        if len(found) > 1:
            raise InputError(f"column {quoted(name)} could be {' or '.join(found)}. Name one in full.", str(table.path))
        return Word(found) if found else None

    def _word(self, name: str, unit: str, may_be_longer: bool = True) -> Word | None:
        spellings = [plain(name), *(cores_of(name, self.harmless) if may_be_longer else ())]
        found = (self.words.get(one) or self.by_unit.get(one, {}).get(kind_of(unit) or "") for one in spellings)
        return next(filter(None, found), None)


def suspected_keys(table: Table, columns: list[Column], vocabulary: Vocabulary) -> Iterator[Quantity]:
    """Yield the key that each unused column may stand for: one that another sets, or one that it nearly spells."""
    used = {column.place for column in columns}
    for place, name in enumerate(table.columns.names):
        if place in used or not name:
            continue
        keys, own_name = vocabulary.keys_named_by(name, table.columns.units[place]), f"{re.escape(name)}$"
        if any(column.key in keys for column in columns):
            yield Quantity(keys[0], hints=own_name, cure="Another column gives that. Keep the one that holds.")
        elif near := keys[0] if keys else nearest_key(name, vocabulary.keys):
            yield Quantity(f"the key {near}", (near,), hints=own_name)


def with_key_units(table: Table, columns: list[Column], keys: Mapping[str, FieldInfo]) -> Table:
    """Give the table with its stated units applied to the columns that are keys.

    Refuse a table in which no column is a key.
    """
    if not columns:
        names = ", ".join(quoted(name) for name in table.columns.names[:6])
        near = filter(None, (nearest_key(name, keys) for name in table.columns.names[:6]))
        hint = " ".join(f"Did you mean {key}?" for key in near)
        example = ", ".join(list(dict.fromkeys(key.rpartition(".")[2] for key in keys))[:3])
        raise table.lacks(f"none of its columns ({names}) is a key. {hint or f'Use names like {example}.'}")
    return table.wanting({column.place: unit_of(column.field) for column in columns})


def doubt_bare_columns(table: Table, columns: list[Column], account: Account) -> None:
    """Leave a bare column open if another of its kind is in cm or an imperial unit, as Min is beside Max [ksi]."""
    units = table.columns.units
    for bare, other in product(columns, columns):
        wanted, given = unit_of(bare.field), units[other.place]
        if wanted and not units[bare.place] and LIKELY_SHARED.match(given) and conversion(given, wanted):
            column = f"Column {quoted(table.columns.headings[bare.place])} of {table.path.name}"
            account.doubt(bare.place, f"{column} is read in {wanted}, and another is in {given}. Add its unit.")
            return


def nearest_key(name: str, keys: Mapping[str, FieldInfo]) -> str:
    """Give the key, or the last part of one, that a name nearly spells, or else an empty text."""
    endings = {key.rpartition(".")[2] for key in keys}
    held = [ending for ending in sorted(endings) if len(ending) > 4 and ending in name.lower()]
    known = {key.lower(): key for key in (*sorted(endings), *keys)}
    near = get_close_matches((held[0] if held else name).lower()[:100], known, 1, 0.75)
    return known[near[0]] if near else ""


def open_keyed(path: Path, vocabulary: Vocabulary, max_rows: int, naming: Naming | None) -> Table:
    """Open a table whose columns are named after keys."""
    table = open_table(path, max_rows, vocabulary.knows, naming=naming)
    for place, heading in enumerate(table.columns.headings):
        if table.columns.has_suffix(place) and matching_keys(heading, vocabulary.keys):  # as in load_min
            table = replace(table, columns=table.columns.named_in_full(place))
    return table


def column_uses(columns: list[Column]) -> dict[int, str]:
    """Give the keys that each column sets, as text, by the column's place."""
    uses = {column.place: " and ".join(one.key for one in columns if one.place == column.place) for column in columns}
    return uses | {one.place: f"{uses[one.place]}, times {one.factor:.4g}" for one in columns if one.factor != 1}


def label_columns(table: Table, left_out: Collection[int]) -> dict[int, str]:
    """Give the headings of all other columns than these, by place, and make them distinct."""
    labels: dict[int, str] = {}
    for place, heading in enumerate(table.columns.headings):
        if place not in left_out:
            is_distinct = heading and heading not in labels.values()
            labels[place] = heading if is_distinct else f"{heading} column {place + 1}".strip()
    return labels


def numeric_labels(table: Table, labels: Mapping[int, str]) -> list[str]:
    """List the headings of those labels which a table in memory gives as numbers. In a file, every label is text."""
    rows = [cells for _, cells in table.body.rows()] if table.columns.is_in_memory else []
    filled = {heading: [cells[place] for cells in rows if cells[place]] for place, heading in labels.items()}
    return [heading for heading, cells in filled.items() if cells and all(isinstance(one, Exact) for one in cells)]


def numeric_keys(model: type[Section], data: Any, prefix: str = "") -> dict[str, FieldInfo]:
    """Find the numeric keys that a case could vary.

    Those of a list or of an optional table count only where the case has them.
    """
    keys: dict[str, FieldInfo] = {}
    for name, declared in keys_of(model).items():
        given = data.get(name) if isinstance(data, Mapping) else None
        inner = inner_model(declared.annotation, given.get("type") if isinstance(given, Mapping) else None)
        is_implied = role_of(declared, Presence) and prefix.count(".") <= 1
        if inner is None:
            if is_numeric(declared) and name != "format":
                keys[prefix + name] = declared
        elif isinstance(given, list):
            for place, entry in enumerate(given):
                keys |= numeric_keys(inner, entry, f"{prefix}{name}.{place}.")
        elif declared.annotation is inner or is_implied or isinstance(given, Mapping):
            keys |= numeric_keys(inner, given, f"{prefix}{name}.")
    return keys
