"""Serving the page to this machine alone."""

import errno
import signal
import socket
import sys
import tempfile
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.web.app import build_app
from fatigue_fe.web.form import starting_values
from fatigue_fe.web.uploads import Uploads

LOOPBACK = "127.0.0.1"


def serve_page(case: Path | None, port: int, open_browser: bool) -> None:
    """Serve the page until it is interrupted, told to end, or its terminal closes. Then remove the uploads."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:  # nohup has it ignored
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
    with tempfile.TemporaryDirectory(prefix="fatigue-fe-") as folder:
        uploads = Uploads(Path(folder))
        values = starting_values(case, uploads)
        with _listening(port) as listener:
            port = listener.getsockname()[1]
            address = f"http://{LOOPBACK}:{port}/"
            print(f"The page is at {address} Stop it with Ctrl+C.", flush=True)
            if open_browser:
                webbrowser.open(address)
            app = build_app(values, uploads, port)
            config = uvicorn.Config(app, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=2)
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"--port is {port}. Give 1024 to 65535, or 0 for any that is free.")
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = "is in use, perhaps by another page of ours" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise InputError(f"Port {port} {cause}. Give another --port, or --port 0 for any that is free.") from None
