"""How a long study tells where it is. It is silent unless a caller listens."""

from collections.abc import Callable
from contextvars import ContextVar

Listener = Callable[[str, int, int | None], None]  # what is counted, how many are done, and of how many
listener: ContextVar[Listener] = ContextVar("listener", default=lambda stage, done, total: None)
