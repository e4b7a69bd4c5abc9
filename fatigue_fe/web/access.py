"""Who may use the page: a browser at its own address, and on a network only one that has the token."""

import secrets
from dataclasses import dataclass

from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Access:
    """The address that the page is served at, and the token that its requests need, if any."""

    host: str
    port: int
    token: str | None

    @classmethod
    def at(cls, host: str | None, port: int) -> "Access":
        """Open the page to this machine alone, or else to whoever reaches `host` with a new random token."""
        return cls(LOOPBACK, port, None) if host is None else cls(host.lower(), port, secrets.token_urlsafe(16))

    @property
    def link(self) -> str:
        """The address to open in a browser, with the token."""
        return f"http://{self._with_port(self.host)}/" + (f"?token={self.token}" if self.token else "")

    def refusal(self, request: Request) -> str:
        """Say why a request is refused, or give an empty text if it is not.

        Another site can make a browser send here, but not under our Host and Origin.
        """
        host, names = request.headers.get("host", "").lower(), [self.host] if self.token else [LOOPBACK, "localhost"]
        origin = request.headers.get("origin", f"http://{host}").lower()
        if host not in map(self._with_port, names) or origin != f"http://{host}":
            return "This page answers only at the address that `serve` printed."
        offered = request.query_params.get("token", ""), request.cookies.get(self._cookie, "")
        if self.token and not any(secrets.compare_digest(one.encode(), self.token.encode()) for one in offered):
            return "This page needs its token. Open the whole link that `serve` printed, or scan its QR code."
        return ""

    def welcome(self) -> Response:
        """Move the token from the link into a cookie, so that it does not stay in the browser's address bar."""
        response = RedirectResponse("/", 303)
        response.set_cookie(self._cookie, self.token or "", httponly=True, samesite="lax")
        return response

    @property
    def _cookie(self) -> str:
        return f"fatigue-fe-{self.port}"  # a browser shares its cookies between the ports of one host

    def _with_port(self, host: str) -> str:
        return f"{f'[{host}]' if ':' in host else host}:{self.port}".removesuffix(":80")
