"""The page's form, made from the input models. It holds each dotted key as the text that is typed."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, get_args

from pydantic.fields import FieldInfo

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.commands.starters import starter_of
from fatigue_fe.fatigue.model import FAMILIES
from fatigue_fe.inputs.errors import InputError, blame
from fatigue_fe.inputs.model import (
    Text,
    bounds_of,
    choices_of,
    field_of,
    keys_of,
    leaves,
    options,
    role_of,
    unit_of,
)
from fatigue_fe.inputs.source import Source, package_data, parse_setting, read_source
from fatigue_fe.inputs.text import reading, refuse_oversize
from fatigue_fe.joint.choice import JOINTS
from fatigue_fe.loads.model import LOAD_FORMS
from fatigue_fe.output.words import capital
from fatigue_fe.studies.inspection.bearing import parse_inspected
from fatigue_fe.web.labels import MEANINGS, WORDS, choice_name, label_of, labelled
from fatigue_fe.web.typed import typed_number
from fatigue_fe.web.uploads import MAX_MEGABYTES, SURVEY_MEGABYTES, SURVEY_ROWS, Uploads

CONDITION = "load.condition.N."

Values = dict[str, str]


@cache
def describe_form() -> dict[str, Any]:
    """Describe the form: each kind of joint's fields and starting values, and the limits on uploads."""
    kinds = {}
    for kind, model in JOINTS.items():
        source = Source(tomllib.loads(starter_of(kind).decode()), kind, Path())
        absent = ("joint.type", "format", *model.refused_keys)
        if not source.parse(JointCase).joint.can_be_offset:
            absent += ("misalignment.eccentricity", "misalignment.offset_sign")
        fields = dict(leaves(model, "joint.")) | _common_fields()
        described = [_describe(name, field) for name, field in fields.items() if not name.startswith(absent)]
        kinds[kind] = {"noun": capital(model.noun), "fields": described, "values": values_of(source)}
    limits = {"table_megabytes": MAX_MEGABYTES, "survey_rows": SURVEY_ROWS, "survey_megabytes": SURVEY_MEGABYTES}
    described_form = {"kinds": kinds, "limits": limits, "meanings": list(MEANINGS.items())}
    return described_form | package_data(__package__, "starts.toml")


def values_of(source: Source) -> Values:
    """Give a case as the form's values: without its defaults, and with each choice as the form spells it."""
    case, given = parse_inspected(source), dict(_flattened(source.data, ""))
    spelt = dict(_flattened(read_source(case).data, ""))
    return {"joint.type": case.joint.type} | {name: spelt.get(name, text) for name, text in given.items()}


def starting_values(path: Path | None, uploads: Uploads) -> Values | None:
    """Give the values of the case file that the form starts with, or None if it starts with its example.

    The tables that the case file names are added to the uploads.
    """
    if path is None:
        return None
    source = read_source(path)
    with blame(source.name):
        case, values = parse_inspected(source), values_of(source)
    for name, table in case.paths().items():
        with reading(source.folder / table):
            refuse_oversize(source.folder / table, MAX_MEGABYTES)
            values[name] = uploads.add(table, (source.folder / table).read_bytes())
    return values


def case_from(values: Any) -> Mapping[str, Any]:
    """Turn the form's texts into the data of a case.

    An empty field leaves its key out. What is neither text nor a number is read as --set reads it.
    """
    if not isinstance(values, dict) or not all(isinstance(text, str) for text in values.values()):
        raise InputError("the form must be a JSON object of texts.")
    typed = {name: _read(name, text) for name, text in values.items() if text.strip()}
    if "load.max" not in typed and typed.get("load.min") == 0:  # the stress has been left out
        del typed["load.min"]
    return Source({"format": 1, "joint": {}, "load": {}}, "", Path()).changed(typed).data


def _read(key: str, text: str) -> object:
    field = field_of(JointCase, key)
    if field and field.annotation is str:
        return text
    number = typed_number(key, text) if field and float in options(field.annotation) else None
    return parse_setting(f"key={text}")[1] if number is None else number


def _common_fields() -> dict[str, FieldInfo]:
    """Give the fields that every kind of joint has. A list is one field, and is typed as in a case file."""
    outside_joint = {name: field for name, field in leaves(JointCase) if not name.startswith("joint.")}
    fields = {name: field for name, field in outside_joint.items() if ".N." not in name.removeprefix(CONDITION)}
    return fields | {"imperfection": keys_of(JointCase)["imperfection"]}


def _describe(name: str, field: FieldInfo) -> dict[str, Any]:
    as_a_load = name.replace(CONDITION, "load.")
    group, _, rest = as_a_load.partition(".")
    kinds, words = options(field.annotation), [str(word) for word in choices_of(field)]
    is_number = float in kinds
    words = ["false", "true"] if bool in kinds else words
    head = rest.partition(".")[0]
    forms = [form for form, own in LOAD_FORMS.items() if group == "load" and head in (form, *own)]
    chooser = re.sub(r"^(top|bottom)\.", "", rest).partition(".")[0].replace("class", "class_")
    curves = [curve for curve, family in FAMILIES.items() if group == "fatigue" and chooser in family.keys_taken]
    return {
        "key": name,
        "label": label_of(name),
        "unit": unit_of(field).replace("deg", "°"),
        "help": WORDS["help"].get(as_a_load) or _help(name, field, words),
        "choices": [] if is_number or role_of(field, Text) else [(word, choice_name(name, word)) for word in words],
        "numeric": is_number and not words,
        "signed": max(bounds_of(field).get(side, -1) for side in ("gt", "ge")) < 0,
        "table": bool(role_of(field, Text)),
        "default": "" if field.is_required() or field.default in (None, []) else _text(field.default),
        "loads": ["max"] if rest.startswith("bending.at_") else forms,  # empty where it suits every load
        "curves": curves,  # and every family of curves
    }


def _help(name: str, field: FieldInfo, words: list[str]) -> str:
    """Give a key's description, with an example where it is typed as in a case file."""
    kinds, example = options(field.annotation), ""
    if lists := [
        word for kind in kinds for inner in get_args(kind) for word in get_args(inner) if isinstance(word, str)
    ]:
        example = f' As ["{lists[0]}"].'
    elif name == "imperfection":
        example = ' As [{ type = "undercut", toe = "top_left", depth = 0.3 }].'
    elif words and role_of(field, Text):
        example = f" Type {', '.join(words)}, or choose a file."
    return labelled(f"{field.description}.").replace("left out", "empty") + example


def _flattened(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif prefix + name == "load.condition":
            yield from _flattened({str(place): one for place, one in enumerate(value)}, "load.condition.")
        else:
            field = field_of(JointCase, prefix + name)
            yield prefix + name, str(value) if field and field.annotation is str else _text(value)


def _text(value: Any) -> str:
    return value if isinstance(value, str) and not value.isdecimal() else _inline(value)


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{name} = {_inline(item)}' for name, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value).removesuffix(".0")
