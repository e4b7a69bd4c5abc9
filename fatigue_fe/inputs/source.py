"""A case as the user gave it: a TOML file or a mapping, with the values that were set on top of it."""

import json
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from fatigue_fe.inputs.errors import InputError, blame, quoted
from fatigue_fe.inputs.held import HeldTable
from fatigue_fe.inputs.model import Case, validate
from fatigue_fe.inputs.noted import Noted
from fatigue_fe.inputs.text import detect_encoding, reading, refuse_oversize
from fatigue_fe.records import Result
from fatigue_fe.version import FORMAT, __version__

MAX_MEGABYTES = 2
MAX_RESULT_MEGABYTES = 400
MAX_KEY_PARTS = 8
CaseT = TypeVar("CaseT", bound=Case)

CaseLike = str | PathLike[str] | Mapping[str, Any] | Case | Result


@dataclass(frozen=True)
class Source:
    """The data of a case before it is validated, with its name for messages and its folder."""

    data: Mapping[str, Any]
    name: str
    folder: Path  # paths inside the case are relative to it
    held: tuple[HeldTable, ...] = ()  # the tables in memory that it names
    noted: Noted = field(default_factory=Noted)  # of measures that have been turned into its keys

    def changed(self, values: Mapping[str, Any]) -> "Source":
        """Give a copy with these dotted keys set, where a value of None removes its key."""
        data = self.data
        with blame(self.name):
            for dotted, value in values.items():
                parts = [part.strip() for part in str(dotted).split(".")]
                if not all(parts) or len(parts) > MAX_KEY_PARTS:
                    raise InputError(f"{quoted(dotted)} is not a key. Write one like misalignment.angle.")
                data = _with(data, parts, value, dotted)
        return replace(self, data=data)

    def value_of(self, dotted: str, default: object = None) -> object:
        """Give the value of a dotted key as it was typed, or else the default."""
        holder: object = self.data
        for part in dotted.split("."):
            entries = {str(place): one for place, one in enumerate(holder)} if isinstance(holder, list) else holder
            holder = entries.get(part) if isinstance(entries, Mapping) else None
        return default if holder is None else holder

    def parse(self, model: type[CaseT]) -> CaseT:
        """Validate the data as a case, which remembers its folder."""
        case = validate(model, self.data)
        case._folder, case._held, case._noted = self.folder.absolute(), self.held, self.noted
        return case

    def paths(self) -> Iterator[Path]:
        """Yield, as a path, every text in the case's tables that could name a table file."""
        tables = [self.data]
        for table in tables:
            tables += [value for value in table.values() if isinstance(value, Mapping)]
            yield from (self.folder / text for text in table.values() if isinstance(text, str) and "\0" not in text)


def read_source(
    case: CaseLike, values: Mapping[str, Any] | None = None, whole_key: Callable[[str, Source], str] | None = None
) -> Source:
    """Read a case from a file, a mapping, a case or a result, and set these values on top of it.

    A case that a result holds comes back as it was given: without its defaults, and with its folder.

    `whole_key` gives the key that a short one among the `values` stands for.
    """
    defaulted: list[str] = []
    case = case.input if isinstance(case, Result) else case
    if isinstance(case, Case):
        source = Source(case.model_dump(exclude_unset=True, exclude_none=True), "the case", case._folder, case._held)
        defaulted = list(case.defaulted_keys())
    elif isinstance(case, Mapping):
        source = Source(case, "the case", Path())
    elif not isinstance(case, str | PathLike):
        raise InputError(f"a case cannot be a {type(case).__name__}. Give a path, a dict of its tables, or a result.")
    else:
        read = read_json if Path(case).suffix.lower() == ".json" else _read_toml
        source = Source(read(Path(case)), str(case), Path(case).parent)
    if source.data.keys() >= {"command", "input"}:
        source, defaulted = _from_result(source)
    if values and whole_key:
        count, values = len(values), {whole_key(str(name), source): value for name, value in values.items()}
        if len(values) < count:
            raise InputError("--set gives one key under two names. Keep one.", source.name)
    # Removing a key that was never given, or the table around it, is done already.
    absent = {name for name, value in (values or {}).items() if value is None and source.value_of(str(name)) is None}
    absent = {name for name in absent if any(f"{known}.".startswith(f"{name}.") for known in defaulted)}
    source = source.changed({name: value for name, value in (values or {}).items() if name not in absent})
    version = source.data.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        fault = f"format {version} is newer than fatigue-fe {__version__} reads (format {FORMAT})."
        raise InputError(f"{fault} Upgrade fatigue-fe.", source.name)
    return source


def _from_result(stored: Source) -> tuple[Source, list[str]]:
    """Take the case out of a stored result, as it was given, and list the keys that took defaults.

    Results of version 1.0 tell neither their folder nor their defaults.
    """
    case, folder, defaulted = stored.data["input"], stored.data.get("input_folder"), stored.data.get("defaulted", [])
    if not (isinstance(case, Mapping) and isinstance(folder, str | None) and isinstance(defaulted, list)):
        raise InputError("is not a whole result of fatigue-fe. Give the case file instead.", stored.name)
    defaulted = [str(name) for name in defaulted]
    return Source(_without(case, set(defaulted), ""), stored.name, Path(folder or "")), defaulted


def _without(holder: Any, names: set[str], prefix: str) -> Any:
    """Copy nested data without these dotted keys, and without the keys whose value is None."""
    if isinstance(holder, Mapping):
        kept = {name: value for name, value in holder.items() if value is not None and f"{prefix}{name}" not in names}
        return {name: _without(value, names, f"{prefix}{name}.") for name, value in kept.items()}
    if isinstance(holder, list) and holder and isinstance(holder[0], Mapping):
        return [_without(entry, names, f"{prefix}{place}.") for place, entry in enumerate(holder)]
    return holder


def _read_text(path: Path, megabytes: int) -> str:
    with reading(path):
        refuse_oversize(path, megabytes)
        return path.read_text(encoding=detect_encoding(path))


def read_json(path: Path) -> dict[str, Any]:
    """Read a JSON file that holds one object, such as a stored result."""
    text = _read_text(path, MAX_RESULT_MEGABYTES)
    with suppress(ValueError, RecursionError):
        data = json.loads(text)
        if isinstance(data, dict):
            return data
    raise InputError("is damaged, or is not a result of fatigue-fe. Run the case again.", str(path))


def parse_setting(text: str) -> tuple[str, Any]:
    """Split KEY=VALUE into its key and its value.

    The value is TOML, or else plain text. An empty one gives None, which removes the key.
    """
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set {quoted(text)} needs the form KEY=VALUE, as in misalignment.angle=0.5.")
    if not value.strip():
        return name, None
    try:
        parsed = tomllib.loads(f"value = {value}")
    except (ValueError, RecursionError):
        return name, value.strip()
    cut_short = len(parsed) > 1 or ("#" in value and not isinstance(parsed["value"], str))
    return name, value.strip() if cut_short or hasattr(parsed["value"], "isoformat") else parsed["value"]


def package_data(package: str | None, name: str) -> dict[str, Any]:
    """Read a table from a standard, kept as a TOML file beside the code that uses it."""
    return tomllib.loads(files(str(package)).joinpath(name).read_text(encoding="utf-8"))


def _with(holder: Any, parts: list[str], value: Any, dotted: str) -> Any:
    """Copy nested data with the key at `parts` set to a value, or removed if that is None."""
    if not parts:
        return value
    head, rest = parts[0], parts[1:]
    is_place = re.fullmatch(r"[0-9]{1,6}", head)
    if isinstance(holder, list | tuple) or (holder is None and is_place):
        items = list(holder or [])
        if not is_place or int(head) > len(items):
            raise InputError(f"{quoted(dotted)}: that list has {len(items)} entries. Name one by its place, from 0.")
        place = int(head)
        item = _with(items[place] if place < len(items) else None, rest, value, dotted)
        return [*items[:place], *([] if item is None else [item]), *items[place + 1 :]]
    if holder is not None and not isinstance(holder, Mapping):
        raise InputError(f"{quoted(dotted)} cannot be set: the key before {quoted(head)} holds a value, not a table.")
    table = dict(holder or {})
    if value is None and head not in table:
        raise InputError(f"{quoted(dotted)} has no value, and is not in the case to be removed. Give it a value.")
    table[head] = _with(table.get(head), rest, value, dotted)
    return {name: item for name, item in table.items() if item is not None}


def _read_toml(path: Path) -> dict[str, Any]:
    text = _read_text(path, MAX_MEGABYTES).lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"^[ \t\[]*([\w-]+\.){50}", text, re.MULTILINE):  # the parser's time is quadratic in these
        raise InputError("has a key with more than 50 dots. Check that it is a case file.", str(path))
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("has brackets nested too deeply. Check that it is a case file.", str(path)) from None
    except ValueError as error:
        found = re.search(r"at line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1].strip()
        raise InputError(f"{quoted(line)} {_toml_fault(line[:500], error)}", f"{path}, line {number}") from None


def _toml_fault(line: str, error: ValueError) -> str:
    """Word the likeliest reason why this line is not TOML, with its fix."""
    code = line.partition("#")[0]
    causes = {
        r"=\s*[-+]?\d+,\d": "has a decimal comma. Write numbers with a point, as in 12.5.",
        r"[“”„‘’]": 'has typographic quotes. Use straight ones: "text".',
        r"[−–]\s*\d": "has a typographic minus. Use a plain hyphen.",
        r"[\u00a0\u200b\u202f\ufeff]": "has a no-break or invisible space. Type the line again.",
        r'".*\\': "has a backslash in double quotes. Write paths with / or in single quotes.",
        r"=\s*[-+]?(\.\d|\d+\.(?!\d))": "has a point without a digit beside it. Write 0.5 or 5.0.",
        r"=\s*[-+]?[\d.]+\s*(?![eE][-+]?\d)[A-Za-z°%]": "has a unit after a number. Write the number alone.",
        r"=\s*(True|False|TRUE|FALSE)\b": "needs true or false in small letters.",
        r"=\s*(?!true|false|nan|inf)[A-Za-z]": 'has text without quotes. Write it as "text".',
    }
    if "overwrite" in str(error) or "twice" in str(error):
        return "repeats a key or a section. Keep one of the two."
    for pattern, cause in causes.items():
        if re.search(pattern, code):
            return cause
    return f"is not TOML ({str(error).partition(' (at ')[0][:100]}). Write key = value."


def as_toml(case: Case) -> str:
    """Write a case as TOML, as it was given but with whole paths, so that it runs from any folder."""
    import tomli_w

    source = read_source(case)
    return tomli_w.dumps(source.changed({name: str(source.folder / path) for name, path in case.paths().items()}).data)
