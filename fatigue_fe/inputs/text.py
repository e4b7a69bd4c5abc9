"""Opening a user's file, and telling its encoding."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fatigue_fe.inputs.errors import InputError

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn what the system says about a file into a message."""
    try:
        yield
    except FileNotFoundError:
        raise InputError("there is no such file. Check the path.", str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", str(path)) from None
    except UnicodeError:
        raise InputError("is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.", str(path)) from None


def refuse_oversize(path: Path, megabytes: int) -> None:
    """Refuse a path that is not a plain file, or whose file is larger than this."""
    if "\0" in str(path):
        raise InputError("a file name cannot hold a NUL character.")
    size = path.stat().st_size
    if not path.is_file():
        raise InputError("is a folder or a device. Name a file.", str(path))
    if size > megabytes * 1e6:
        raise InputError(f"is {size / 1e6:.1f} MB, and the limit is {megabytes} MB. Split it.", str(path))


def detect_encoding(path: Path) -> str:
    """Find a text file's encoding: by its byte order mark, its zero bytes, or whether it is valid UTF-8.

    Any other text is taken as Windows-1252. A binary file raises UnicodeError.
    """
    with path.open("rb") as file:
        head = file.read(4096)
        for mark, encoding in MARKS:
            if head.startswith(mark):
                return encoding
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
            return "utf-16-le" if odd > even else "utf-16-be"
        if even or odd:
            raise UnicodeError
        file.seek(0)
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block := file.read(1 << 20):
                decoder.decode(block[:4] if block.isascii() else block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return "cp1252"
    return "utf-8"
