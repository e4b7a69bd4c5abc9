"""The two ways in which a command ends without a result."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import SequenceMatcher
from typing import Self

LIKELY = 0.72  # the share of their letters that a slip and its word have in common


class FatigueError(Exception):
    """An error for the user, in one line.

    `place` is the file or row at fault. `key` is the dotted key of the case that is at fault, if one is.
    """

    exit_code: int

    def __init__(self, message: str, place: str = "", key: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.key = key

    @classmethod
    def about(cls, key: str, fault: str) -> Self:
        """Make the error whose message is this key, followed by what is wrong with it."""
        return cls(f"{key} {fault}", key=key)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(FatigueError):
    """An error in the input, whose message names the file, the key or row, and the fix.

    Example: `except fatigue_fe.InputError as error: print(error)`
    """

    exit_code = 2


class SectionError(InputError, ValueError):
    """An input error from a section's validator.

    It is a ValueError, so that pydantic adds where the section lies.
    """


class AnalysisError(FatigueError):
    """An error of an analysis that could not be done on sound input: buckling, no convergence, a missing library.

    Example: `except fatigue_fe.AnalysisError as error: print(error)`
    """

    exit_code = 3


@contextmanager
def blame(place: str) -> Iterator[None]:
    """Name the place in every error that does not have one yet."""
    try:
        yield
    except FatigueError as error:
        error.place = error.place or place
        raise


def suggest(word: str, known: Iterable[str], most: int = 1) -> str:
    """Give a sentence that names the known words that were likely meant, or else all of them."""
    word, names = word.lower()[:100], list(known)

    def likeness(name: str) -> float:
        """Rate from 0 to 1 how like the word is to a dotted key, or to its last part.

        A word that is cut short, or has letters swapped, is alike.
        """
        spellings = (name.lower(), name.lower().rpartition(".")[2])
        ratio = max(SequenceMatcher(None, word, own).ratio() for own in spellings)
        is_slip = any(sorted(word) == sorted(own) or (len(word) > 2 and own.startswith(word)) for own in spellings)
        return max(ratio, LIKELY) if is_slip else ratio

    near = [name for name in sorted(names, key=likeness, reverse=True)[:most] if likeness(name) >= LIKELY]
    return f"Did you mean {' or '.join(near)}?" if near else f"Choose from {', '.join(names)}."


def printable(text: str) -> str:
    """Replace the line breaks and control codes in a user's text by spaces."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(value: object) -> str:
    """Quote a user's text for a message, cut short and on one line."""
    text = printable(str(value)[:61])
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'
