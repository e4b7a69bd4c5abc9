"""The base of the input models, and the wording of their errors."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from functools import cache, partial
from itertools import dropwhile
from pathlib import Path
from types import UnionType
from typing import Any, Literal, Self, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from fatigue_fe.inputs.errors import InputError, SectionError, quoted, suggest
from fatigue_fe.inputs.held import HeldTable
from fatigue_fe.inputs.noted import Noted
from fatigue_fe.version import FORMAT

RoleT = TypeVar("RoleT", bound=Enum)
NOTHING = 1e-30  # a smaller number is taken as 0, because dividing by it could overflow
MOST_FAULTS = 8  # that one message words
BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}
EXPECTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text in quotes",
    "list": "a list in [ ]",
    "tuple": "a list in [ ]",
    "model": "a table of keys",
}


class Effect(Enum):
    """What a numeric key does when a sweep varies it."""

    SOLVE = "changes the joint or its solve"
    LEVEL = "is an end of one load cycle"
    SCALE = "scales every range of the load"
    DURATION = "is the time that the load stands for, or that the joint must last"
    SPECTRUM = "reshapes the load"
    CURVE = "reshapes the S-N curve"
    LIFE = "enters the formula for the life, and nothing else"


class Only(Enum):
    """The one command that reads a section."""

    CRACK = "crack"


class Presence(Enum):
    """Where a table appears, although the case does not give it."""

    IMPLIED = "is a table that a sweep adds, by varying one of its keys"


class Text(Enum):
    """What the text of a key stands for."""

    PATH = "names a table or a picture, relative to the case file"


def key(
    description: str,
    unit: str = "",
    default: Any = ...,
    role: Enum | None = None,
    of: Iterable[Enum] = (),
    **constraints: Any,
) -> Any:
    """Declare a key of an input file. Schemas, the manual, table columns and sweeps all read this declaration.

    `role` is what the key does, and `of` what it belongs to.
    """
    field = Field(default, description=description, json_schema_extra={"unit": unit} if unit else None, **constraints)
    field.metadata += [role, *of] if role else of
    return field


def role_of(field: FieldInfo, kind: type[RoleT]) -> RoleT | None:
    """Give the role of this kind that a key declares, or None if it has none."""
    return next((mark for mark in field.metadata if isinstance(mark, kind)), None)


solve_key = partial(key, role=Effect.SOLVE)
life_key = partial(key, role=Effect.LIFE)
duration_key = partial(key, role=Effect.DURATION)


def length_key(description: str, default: Any = ...) -> Any:
    """Declare a key that is a length in mm, from 0.001 mm to 1 km."""
    return key(description, "mm", default, ge=1e-3, le=1e6)


def unit_of(field: FieldInfo) -> str:
    """Give the unit that a key declares, or an empty text if it has none."""
    extra = field.json_schema_extra
    return str(extra["unit"]) if isinstance(extra, dict) else ""


def options(annotation: Any) -> tuple[Any, ...]:
    """List the types that a key may take."""
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def bounds_of(field: FieldInfo) -> dict[str, float]:
    """Give the limits that a key declares, by their names in `BOUNDS`."""
    return {name: getattr(rule, name) for rule in field.metadata for name in BOUNDS if hasattr(rule, name)}


def choices_of(field: FieldInfo) -> list[Any]:
    """List the fixed values that a key may take, if it has any."""
    return [word for kind in options(field.annotation) if get_origin(kind) is Literal for word in get_args(kind)]


def plain(word: str) -> str:
    """Strip a word of what people vary: letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-]+", "", word).lower()


@cache
def _accepts(model: type[BaseModel], name: str) -> tuple[bool, dict[str, str]]:
    """Tell whether a key takes true or false, and give its fixed values by their plain spellings."""
    kinds = options(model.model_fields[name].annotation)
    return bool in kinds, {plain(str(word)): word for word in choices_of(model.model_fields[name])}


class Section(BaseModel):
    """A table of an input file.

    Its validators raise SectionError, with a message that names the key and the fix.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        serialize_by_alias=True,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, bool | str):
            return 0.0 if isinstance(value, float) and abs(value) < NOTHING else value
        takes_truth, words = _accepts(cls, info.field_name or "")
        if isinstance(value, str):
            return words.get(plain(value), value) if words else value
        return value if takes_truth else str(value).lower()  # or `true` would pass as the number 1

    def filled(self, **defaults: Any) -> Self:
        """Give a copy with these values, which do not count as given.

        This is for defaults that depend on other keys.
        """
        given = self.model_fields_set - {name for name in defaults if getattr(self, name) is None}
        return self.model_construct(given, **(dict(self) | defaults))

    def defaulted(self, **defaults: Any) -> Self:
        """Give a copy in which those of these keys that have no value yet take these defaults."""
        return self.filled(**{name: value for name, value in defaults.items() if getattr(self, name) is None})

    def values(self, prefix: str = "") -> Iterator[tuple[str, Any, FieldInfo, bool]]:
        """Yield each dotted key that has a value, the value, its declaration, and whether it was given."""
        for name, field in type(self).model_fields.items():
            value, dotted = getattr(self, name), prefix + (field.alias or name)
            if isinstance(value, Section):
                yield from value.values(f"{dotted}.")
            elif isinstance(value, list) and value and isinstance(value[0], Section):
                for place, entry in enumerate(value):
                    yield from entry.values(f"{dotted}.{place}.")
            elif value is not None:
                yield dotted, value, field, name in self.model_fields_set

    def changed_keys(self, dotted: str) -> list[str]:
        """List this key if it is not at its default. N in it stands for each place in a list."""
        name, _, rest = dotted.partition(".")
        value = getattr(self, name)
        if value in (None, type(self).model_fields[name].default):
            return []
        if rest.startswith("N."):
            return [f"{name}.{n}.{key}" for n, entry in enumerate(value) for key in entry.changed_keys(rest[2:])]
        return [f"{name}.{key}" for key in value.changed_keys(rest)] if rest else [name]

    def given(self, *names: str) -> list[str]:
        """List those of these keys that have a value."""
        return [name for name in names if getattr(self, name) is not None]

    def require(self, owner: str, needs: Iterable[str] = (), refuses: Iterable[str] = (), prefix: str = "") -> None:
        """Insist on the keys that one variant of a section needs, and refuse those that it would ignore."""
        if missing := [prefix + name.rstrip("_") for name in needs if getattr(self, name) is None]:
            others = f" It needs {' and '.join(missing[1:])} too." if missing[1:] else ""
            raise SectionError.about(missing[0], f"is missing. Add it: {owner} needs it.{others}")
        for name in self.given(*refuses):
            raise SectionError.about(f"{prefix}{name.rstrip('_')}", f"has no meaning for {owner}. Remove it.")


class Job(Section):
    """The project, the reference and the author that a report names."""

    project: str = key("For the report's first sheet", default="", max_length=200)
    reference: str = key("Such as a drawing's or a report's number", default="", max_length=200)
    revision: str = key("Of the report", default="", max_length=40)
    logo: str | None = key("Path of a PNG or JPEG picture, for the report's head", default=None, role=Text.PATH)
    prepared_by: str = key("Printed over the line to sign on", default="", max_length=200)


class Case(Section):
    """A whole input file."""

    format: int = key("Version of the file format", default=FORMAT, ge=1, le=FORMAT)
    title: str = key("Heading of the report", default="", max_length=500)
    job: Job | None = key("Whose work this is", default=None)
    _folder: Path = PrivateAttr(Path())  # what the paths inside are relative to
    _held: tuple[HeldTable, ...] = PrivateAttr(())  # the tables in memory that some of those paths stand for
    _noted: Noted = PrivateAttr(Noted())

    def filled(self, **defaults: Any) -> Self:
        copy = super().filled(**defaults)
        copy.__pydantic_private__ = dict(self.__pydantic_private__ or {})
        return copy

    @property
    def is_tube(self) -> bool:
        """Whether the top and the bottom of its joint are the outside and the inside of a tube."""
        return False

    def keep_measures(self) -> None:
        """Read now any table that gives the joint its shape, so that a result can be shown when the file is gone."""

    def defaulted_keys(self) -> Iterator[str]:
        return (name for name, _, _, given in self.values() if not given)

    def paths(self) -> dict[str, str]:
        """Give the paths of the tables that the case names, as typed, by key."""
        texts = ((name, value, field) for name, value, field, _ in self.values() if isinstance(value, str))
        return {name: text for name, text, field in texts if role_of(field, Text) and text not in choices_of(field)}

    def folder_of_paths(self) -> str | None:
        """Give the folder that the case's paths are relative to, or None if it has no relative path."""
        return None if all(Path(path).is_absolute() for path in self.paths().values()) else str(self._folder)


SectionT = TypeVar("SectionT", bound=Section)


def keys_of(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """Give the declarations of a model's own keys, by the names that a file uses."""
    return {field.alias or name: field for name, field in model.model_fields.items()}


def inner_models(annotation: Any) -> tuple[type[Section], ...]:
    """List the kinds of section that a key may hold, alone or in a list."""
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return (annotation,)
    parts = () if get_origin(annotation) is Literal else get_args(annotation)
    return tuple(model for part in parts for model in inner_models(part))


def inner_model(annotation: Any, kind: object = None) -> type[Section] | None:
    """Give the kind of section that a key holds, or None if it holds a plain value.

    Of several, it is the one whose `type` is `kind`, or else the first.
    """
    models = inner_models(annotation)
    named = (model for model in models[1:] if plain(str(kind)) in _accepts(model, "type")[1])
    return next(named, models[0] if models else None)


def leaves(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Yield every key that holds a value, dotted, with its declaration.

    The place in a list is written N.
    """
    for name, field in keys_of(model).items():
        models, kinds = inner_models(field.annotation), options(field.annotation)
        if not models or any(kind is str or get_origin(kind) is Literal for kind in kinds):
            yield prefix + name, field
        inside = f"{prefix}{name}.{'N.' if any(get_origin(kind) is list for kind in kinds) else ''}"
        merged: dict[str, FieldInfo] = {}
        for dotted, leaf in (entry for inner in models for entry in leaves(inner, inside)):
            merged.setdefault(dotted, leaf)
        yield from merged.items()


def field_of(model: type[BaseModel], key: str) -> FieldInfo | None:
    """Find the declaration of a dotted key, which may name a place in a list."""
    return _fields(model).get(re.sub(r"\.\d+", ".N", key))


@cache
def _fields(model: type[BaseModel]) -> dict[str, FieldInfo]:
    return dict(leaves(model))


def validate(model: type[SectionT], data: Mapping[str, Any]) -> SectionT:
    """Build a section from its data, or raise an InputError that words all its faults, the likeliest first."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = sorted(error.errors(), key=lambda fault: (fault["type"] != "extra_forbidden", -len(fault["loc"])))
        sentences = list(dict.fromkeys(_describe(model, fault) for fault in _distinct(model, faults)))
        if len(sentences) > MOST_FAULTS:
            sentences[MOST_FAULTS:] = [f"there are {len(sentences) - MOST_FAULTS} more."]
        raise InputError(" Also: ".join(sentences), key=_key_at_fault(model, faults[0])) from None


def _distinct(model: type[Section], faults: Sequence[Mapping[str, Any]]) -> Iterator[Mapping[str, Any]]:
    """Leave out each fault that only repeats an earlier one.

    A misspelt key also shows as a missing one, and a key that takes several types is reported once for each.
    """
    told, meant = list[str](), list[str]()
    for fault in faults[: 20 * MOST_FAULTS]:
        name = _locate(model, fault["loc"])[0]
        is_misspelt = fault["type"] == "missing" and name.rpartition(".")[2] in meant
        if fault["type"] == "extra_forbidden":
            meant += re.findall(r"\w+", _describe(model, fault).partition("Did you mean")[2])
        elif is_misspelt or any(f"{one}.".startswith(f"{name}.") for one in told):
            continue
        told.append(name)
        yield fault


def _key_at_fault(model: type[Section], fault: Mapping[str, Any]) -> str | None:
    path, cause = _locate(model, fault["loc"])[0].split("."), fault.get("ctx", {}).get("error")
    if isinstance(cause, SectionError) and cause.key:
        # A validator does not know that its section lies in a list, such as load.condition.
        path += list(dropwhile(path.__contains__, cause.key.split(".")))
    return ".".join(filter(None, path)) or None


def _locate(model: type[Section], location: tuple[int | str, ...]) -> tuple[str, type[Section], FieldInfo | None]:
    """Give the dotted key, the section and the declaration at the location of a pydantic error.

    The names of union members are left out.
    """
    parts: list[str] = []
    owner, field = model, None
    inner: type[Section] | None = model
    for part in location:
        if isinstance(part, int):
            parts.append(str(part))
        elif field and inner is None and len(inner_models(field.annotation)) > 1:
            inner = inner_model(field.annotation, part)
        elif inner is not None and part in keys_of(inner):
            owner, field = inner, keys_of(inner)[part]
            inner = None if len(inner_models(field.annotation)) > 1 else inner_model(field.annotation)
            parts.append(part)
    return ".".join(parts), inner or owner, field


def _describe(model: type[Section], fault: Mapping[str, Any]) -> str:
    """Word one of pydantic's errors for the user, with the key and the fix."""
    kind, value, context = fault["type"], fault["input"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        parent, owner, _ = _locate(model, fault["loc"][:-1])
        return unknown_key(model, owner, parent, str(fault["loc"][-1]))
    name, _, field = _locate(model, fault["loc"])
    unit = f" {unit_of(field)}" if field and unit_of(field) else ""
    if kind == "value_error":
        return f"{name}: {context['error']}" if name[-1:].isdigit() else str(context["error"])
    if kind == "missing":
        meaning = f": {field.description}" if field and field.description else ""
        return f"{name} is missing. Add it{meaning}{f' (in{unit})' if unit else ''}."
    for bound, words in BOUNDS.items():
        if bound in context:
            return f"{name} is {str(value)[:30]}, and must be {words} {context[bound]:g}{unit}."
    if kind == "union_tag_invalid":
        kinds = re.findall(r"'([^']*)'", context["expected_tags"])
        return f"{name}.type cannot be {quoted(context['tag'])}. {suggest(context['tag'], kinds)}"
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"]) or re.findall(r"\d+", context["expected"])
        return f"{name} cannot be {quoted(value)}. {suggest(str(value), choices)}"
    if "max_length" in context:
        return f"{name} is too long. The limit is {context['max_length']}."
    if "min_length" in context:
        return f"{name} is too short. It needs at least {context['min_length']}."
    if isinstance(value, str) and re.fullmatch(r"[-+]?\d+,\d+", value.strip()):
        return f"{name} is {quoted(value)}, with a decimal comma. Write {value.strip().replace(',', '.')}."
    expected = EXPECTED.get(kind.split("_")[0], fault["msg"].lower())
    if field and unit:
        unit += "".join(f', or "{word}"' for word in choices_of(field))
    return f"{name} is {quoted(value)}, and must be {expected}{f', in{unit}' if unit else ''}."


def unknown_key(model: type[Section], owner: type[Section], parent: str, word: str) -> str:
    """Word the message for a key that its section does not know, with the key that was likely meant.

    `owner` is that section, and `parent` its dotted key within `model`.
    """
    kinds = inner_models(keys_of(model)[parent].annotation) if parent in keys_of(model) else ()
    others = [f'"{name}"' for kind in kinds if word in keys_of(kind) for name in _accepts(kind, "type")[1].values()]
    if others:
        return f"{parent}.{word} belongs to {parent}.type = {' or '.join(others)}. Set that, or remove it."
    elsewhere = [name for name, _ in leaves(model) if name.rpartition(".")[2] == word]
    elsewhere = [name for name in elsewhere if name.count(".") == min(one.count(".") for one in elsewhere)]
    hint = suggest(word, keys_of(owner))
    if elsewhere and not hint.startswith("Did"):
        hint = f"Did you mean {' or '.join(elsewhere[:3])}?"
    return f"{parent}{'.' if parent else ''}{quoted(word)[1:-1]} is not a known key. {hint}"
