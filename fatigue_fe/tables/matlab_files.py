"""What a MATLAB file holds, as nested mappings and lists of arrays and texts, unpacked within the limits."""

import struct
import warnings
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.tables.npy import series_in
from fatigue_fe.tables.sheet import MAX_COLUMNS, Values, too_many_columns, too_many_rows

if TYPE_CHECKING:
    import h5py

MAX_MEGABYTES = 1000  # unpacked, of a file older than version 7.3, which is read whole
MOST_ARRAYS = 50_000
LONGEST_TEXT = 100_000
MATRIX, COMPRESSED = 14, 15  # types of an element in version 5
OPAQUE = 17  # the class of an object that has no shape


@dataclass(frozen=True)
class Stored:
    """One series of a dataset in version 7.3, which is read only as far as it is sliced."""

    dataset: "h5py.Dataset"
    along: int  # the axis
    place: int

    def __len__(self) -> int:
        return self.dataset.shape[self.along]

    def __getitem__(self, part: slice) -> np.ndarray:
        try:
            return self.dataset[(self.place, part) if self.along else (part, self.place)[: self.dataset.ndim]]
        except OSError as error:
            raise unsound(error, Path(self.dataset.file.filename)) from None


@dataclass(frozen=True)
class Numbers:
    """A numeric array of a MATLAB file, as the series that it holds."""

    series: list[Values]  # along the longer side of a matrix
    scalar: float | None = None  # where the array is one number


@dataclass(frozen=True)
class Unreadable:
    """An object of MATLAB's own, such as a text in double quotes. Only MATLAB can open it."""


Node = Mapping[str, "Node"] | list["Node"] | Numbers | Unreadable | str


def load(path: Path, max_rows: int) -> Node:
    """Read a MATLAB file of any version, and refuse one that is damaged or too large."""
    from scipy.io import loadmat, matlab

    try:
        version = matlab.matfile_version(path)[0]
        if version == 2:
            import h5py

            return _from_hdf5(h5py.File(path, "r"), path, iter(range(MOST_ARRAYS)))
        check = _SizeCheck(path, max_rows)
        if version == 1:
            check.refuse_too_large()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Duplicate variable name")  # SciPy calls every object None
            variables = loadmat(path, simplify_cells=True)
        return _from_scipy(variables | dict.fromkeys(check.objects, Unreadable()))
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in zlib, HDF5 or SciPy, each in its own way
        raise unsound(error, path) from None


def unsound(error: Exception, path: Path) -> InputError:
    """Make the error for a damaged MATLAB file."""
    return InputError(f"is not a sound MATLAB file ({str(error)[:80]}). Save it again.", str(path))


def _from_scipy(value: object) -> Node:
    if isinstance(value, Unreadable) or type(value).__name__ == "MatlabOpaque":
        return Unreadable()
    if isinstance(value, Mapping):
        return {name: _from_scipy(entry) for name, entry in value.items() if not name.startswith("__")}
    if isinstance(value, str):
        return value.strip()
    if hasattr(value, "_fieldnames"):  # a structure that SciPy has left closed
        return _from_scipy({name: entry for name, entry in vars(value).items() if name != "_fieldnames"})
    if isinstance(value, list):
        return [_from_scipy(entry) for entry in value]
    array = np.asarray(value)
    if array.dtype.kind in "OU" and isinstance(value, np.ndarray):
        return [_from_scipy(entry) for entry in array.ravel(order="F")] if array.size else ""
    if array.size == 1 and array.dtype.kind in "fiu":
        return Numbers([], float(array.item()))
    return Numbers([channel.values for channel in series_in(array, "", "")]) if array.size else ""


def _from_hdf5(node: "h5py.HLObject", path: Path, budget: Iterator[int]) -> Node:
    """Convert a node of a version 7.3 file, and take one from `budget` for each node visited."""
    import h5py

    if next(budget, None) is None:
        raise too_many_columns(path)
    if isinstance(node, h5py.Group):
        names = [name for name in node if name[0] != "#"]
        if not all(isinstance(node.get(name, getlink=True), h5py.HardLink) for name in names):
            raise _external_data_error(path)
        fields = {name: _from_hdf5(node[name], path, budget) for name in names}
        # An array of structures is stored as a structure of lists, which have no class of their own.
        if names and all(isinstance(fields[name], list) and "MATLAB_class" not in node[name].attrs for name in names):
            columns = [column for column in fields.values() if isinstance(column, list)]
            return [dict(zip(names, entry, strict=True)) for entry in zip(*columns, strict=True)]
        return fields
    if node.external or node.is_virtual:
        raise _external_data_error(path)
    if "MATLAB_object_decode" in node.attrs or node.attrs.get("MATLAB_class") in (b"string", "string"):
        return Unreadable()
    if node.attrs.get("MATLAB_empty"):
        return ""
    if h5py.check_ref_dtype(node.dtype):
        if node.size > MOST_ARRAYS:
            raise too_many_columns(path)
        return [_from_hdf5(node.file[reference], path, budget) for reference in node[()].ravel()]
    if node.attrs.get("MATLAB_class") in (b"char", "char"):
        letters = node[()].reshape(len(node), -1).T if node.size <= LONGEST_TEXT else [[]]
        lines: list[Node] = ["".join(map(chr, line)).strip() for line in letters]
        return "".join(map(str, lines)) if len(lines) == 1 or len(node) == 1 else lines
    if node.dtype.kind in "fiu" and node.size == 1:
        return Numbers([], float(np.ravel(node[()])[0]))
    if node.dtype.kind not in "fiu" or node.ndim not in (1, 2) or node.size < 2:
        return Numbers([])
    along = int(node.ndim == 2 and node.shape[1] >= node.shape[0])
    if node.size // node.shape[along] > MAX_COLUMNS:
        raise too_many_columns(path)
    return Numbers([Stored(node, along, place) for place in range(node.size // node.shape[along])])


def _external_data_error(path: Path) -> InputError:
    message = "has an external or virtual dataset, or a link: its data lie elsewhere. Save them in it."
    return InputError(message, str(path))


class _SizeCheck:
    """A check of the sizes in a version 5 file, before SciPy reads it whole.

    It walks the headers, unpacking as it goes and keeping nothing.
    """

    def __init__(self, path: Path, max_rows: int) -> None:
        self._path, self._max_rows = path, max_rows
        self._bytes = self._arrays = 0
        self.objects: list[str] = []  # the names of the variables that are objects

    def refuse_too_large(self) -> None:
        with self._path.open("rb") as file:
            self._order = "<" if file.read(128)[126:] == b"IM" else ">"
            while len(tag := file.read(8)) == 8:
                kind, size = struct.unpack(f"{self._order}II", tag)
                end = file.tell() + size
                if kind == COMPRESSED:
                    self._element(_inflating(file))
                elif kind == MATRIX:
                    self._matrix(file.read, size)
                file.seek(end)

    def _element(self, read: Callable[[int], bytes]) -> tuple[int, bytes]:
        """Read one element, and give the number of bytes that it takes, and its content if that is short."""
        tag = read(8)
        kind, size = struct.unpack(f"{self._order}II", tag)
        if kind >> 16:  # a small element holds its content in its tag
            return 8, tag[4:]
        if kind == MATRIX:
            self._matrix(read, size)
            return 8 + size, b""
        self._bytes += size
        if self._bytes > MAX_MEGABYTES * 1e6:
            message = f"unpacks to more than {MAX_MEGABYTES} MB. Save it with -v7.3, or save less."
            raise InputError(message, str(self._path))
        padded = size + -size % 8
        content = b""
        for start in range(0, padded, 1 << 22):
            content = read(min(1 << 22, padded - start))
        return 8 + padded, content[:size]

    def _matrix(self, read: Callable[[int], bytes], size: int) -> None:
        self._arrays += 1
        if self._arrays > MOST_ARRAYS:
            raise too_many_columns(self._path)
        parts = 0
        while size > 0:
            taken, content = self._element(read)
            size, parts = size - taken, parts + 1
            if parts == 1:
                has_shape = struct.unpack(f"{self._order}I", content[:4])[0] & 0xFF < OPAQUE
            elif parts == 2 and not has_shape:
                self.objects += filter(None, [content[:100].rstrip(b"\0").decode(errors="replace")])
            elif parts == 2 and np.frombuffer(content, f"{self._order}i4").max() > self._max_rows:
                raise too_many_rows(self._path, self._max_rows)


def _inflating(file: BinaryIO) -> Callable[[int], bytes]:
    """Give a function that reads so many unpacked bytes from the zlib stream at the file's position."""
    stream = zlib.decompressobj()

    def read(count: int) -> bytes:
        found = b""
        while len(found) < count and not stream.eof and (packed := stream.unconsumed_tail or file.read(1 << 16)):
            found += stream.decompress(packed, count - len(found))
        return found + stream.decompress(b"", count - len(found)) if len(found) < count else found

    return read
