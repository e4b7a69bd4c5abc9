"""Telling a file's format by its signature, before anything is guessed."""

import re
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.held import held_at
from fatigue_fe.inputs.text import detect_encoding, reading, refuse_oversize
from fatigue_fe.tables import catman, delimited, hydrostar, labview, matlab, memory, mts, npy, tdms, toa5, workbook
from fatigue_fe.tables.sheet import Sheet

MAX_MEGABYTES = 1000
# A signature, and what reads such a file.
BINARY = {
    rb"PK\x03\x04": workbook.read,
    rb"TDSm": tdms.read,
    rb"MATLAB \d\.\d MAT-file": matlab.read,
    rb"\x93NUMPY": npy.read,
}
TEXT = {
    r'"?TOA5\b': toa5.read,
    r"LabVIEW Measurement": labview.read,
    r"HBM_CATMAN_DATAFILE": catman.read,
    r'"?MTS793\|': mts.read,
    r"(?s)#.*\n#\s*NBHEADING": hydrostar.read,
}
FOREIGN = {
    rb"\xd0\xcf\x11\xe0": "an old or protected Excel file",
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "a picture",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "a compressed archive",
    rb"\x89HDF": "an HDF5 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"PAR1": "a Parquet file",
    rb"SQLite format": "an SQLite database",
    rb"RIFF": "a sound or video file",
    rb"MDF     ": "an ASAM MDF record",
    rb"TDSh": "the index of a TDMS file",
    rb'"?TOB[123]': "a Campbell logger's binary file",
}


def open_sheet(path: Path, max_rows: int) -> Sheet:
    """Open a file with the reader that its signature calls for, or else as delimited text."""
    if held := held_at(path):
        return memory.read(held, max_rows)
    with reading(path):
        refuse_oversize(path, MAX_MEGABYTES)
        with path.open("rb") as file:
            head = file.read(4096)
        binary = next((read for signature, read in BINARY.items() if re.match(signature, head)), None)
        if binary is None and path.suffix.lower() == ".mat" and b"\0" in head[:20]:  # version 4 has no signature
            binary = matlab.read
        if binary:
            return binary(path, max_rows)
        kind = next((name for signature, name in FOREIGN.items() if re.match(signature, head)), None)
        try:
            encoding = "" if kind else detect_encoding(path)
        except UnicodeError:
            kind = "a binary file of a format that is not known"
        if kind:
            raise InputError(f"is {kind}, which cannot be read. Save its numbers as CSV or XLSX.", str(path))
        start = head.decode(encoding, errors="replace").lstrip()
        for signature, read in TEXT.items():
            if re.match(signature, start):
                return read(path, max_rows, encoding)
        return delimited.read(path, max_rows, encoding)
