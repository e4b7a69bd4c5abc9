"""The tables that the page has been given. They are the only files that a request can name."""

import hashlib
import json
import re
import shutil
import threading
from pathlib import Path

from fatigue_fe.inputs.errors import InputError, quoted

MAX_MEGABYTES = 20
SURVEY_ROWS, SURVEY_MEGABYTES = 1000, 2
KEPT_TABLES, KEPT_MEGABYTES = 1000, 1000  # past either, the table that was used longest ago goes


class Uploads:
    """The folder of tables that have been uploaded to the page.

    A table is named DIGEST/NAME, so that a second file of the same name never changes an earlier case.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._names: dict[str, int] = {}  # with their sizes, in the order of their last use
        self._lock = threading.Lock()

    def add(self, name: str, content: bytes) -> str:
        plain = re.sub(r"[^\w\-. ()]", "_", re.split(r"[/\\]", name)[-1])[-50:].strip(". ") or "table"
        known = f"{hashlib.sha256(plain.encode() + content).hexdigest()[:12]}/{plain}"
        with self._lock:
            if known not in self._names:
                (self.folder / known).parent.mkdir(exist_ok=True)
                (self.folder / known).write_bytes(content)
            self._names.pop(known, None)
            self._names[known] = len(content)
            while len(self._names) > KEPT_TABLES or sum(self._names.values()) > KEPT_MEGABYTES * 1e6:
                oldest = next(iter(self._names))
                del self._names[oldest]
                shutil.rmtree((self.folder / oldest).parent, ignore_errors=True)
        return known

    def path(self, name: str, key: str) -> Path:
        with self._lock:
            if name not in self._names:
                message = f"names {quoted(name)}, but the page opens no file by its name. Upload the table."
                raise InputError.about(key, message)
            self._names[name] = self._names.pop(name)
        return self.folder / name

    def unplaced(self, text: str) -> str:
        """Take out of a text where the server keeps the tables, so that each goes by its own name."""
        folders = "|".join(re.escape(folder) for folder in (str(self.folder), json.dumps(str(self.folder))[1:-1]))
        digests = "|".join(name[:12] for name in list(self._names)) or folders
        return re.sub(rf"({folders})[/\\]*|({digests})[/\\]+", "", text)
