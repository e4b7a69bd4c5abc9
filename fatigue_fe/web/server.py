"""Serving the page, to this machine alone or to a network."""

import errno
import ipaddress
import signal
import socket
import sys
import tempfile
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from fatigue_fe.inputs.errors import InputError, quoted
from fatigue_fe.web.access import LOOPBACK, Access
from fatigue_fe.web.app import build_app
from fatigue_fe.web.form import starting_values
from fatigue_fe.web.uploads import Uploads

NOT_ENCRYPTED = (
    "Anyone on the network who has this link can use the page. The traffic is not encrypted, so others there could "
    "read it, the token too. Use it only on a network that you trust."
)


def serve_page(case: Path | None, port: int, open_browser: bool, host: str | None = None) -> None:
    """Serve the page until it is interrupted, told to end, or its terminal closes. Then remove the uploads."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:  # nohup has it ignored
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
    with tempfile.TemporaryDirectory(prefix="fatigue-fe-") as folder:
        uploads = Uploads(Path(folder))
        values = starting_values(case, uploads)
        with _listening(LOOPBACK if host is None else host, port) as listener:
            access = Access.at(host, listener.getsockname()[1])
            _announce(access)
            if open_browser:
                webbrowser.open(access.link)
            app = build_app(values, uploads, access)
            config = uvicorn.Config(app, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=2)
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])


def _announce(access: Access) -> None:
    print(f"The page is at {access.link} Stop it with Ctrl+C.")
    if access.token:
        import segno

        print(NOT_ENCRYPTED)
        segno.make_qr(access.link).terminal(compact=(sys.stdout.encoding or "").lower() == "utf-8")
    sys.stdout.flush()


def _listening(host: str, port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"--port is {port}. Give 1024 to 65535, or 0 for any that is free.")
    own_address = "Give this machine's own address on the network, as in --host 192.168.1.20."
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        raise InputError(f"--host {quoted(host)} is no IP address. {own_address}") from None
    if address.is_unspecified:
        raise InputError(f"--host {host} is every address at once, and a link needs one. {own_address}")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if address.version == 6 else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise InputError(f"--host {host} is not an address of this machine. {own_address}") from None
        cause = "is in use, perhaps by another page of ours" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise InputError(f"Port {port} {cause}. Give another --port, or --port 0 for any that is free.") from None
