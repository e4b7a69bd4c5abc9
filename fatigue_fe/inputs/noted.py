"""What was noted in measuring a joint, which stays with every case that is made from those measures."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fatigue_fe.findings import Finding
    from fatigue_fe.records import TableRead


@dataclass(frozen=True)
class Noted:
    """The findings about some measures, and the tables that they came from. Neither makes two cases unequal."""

    findings: tuple[Finding, ...] = field(default=(), compare=False)
    tables: tuple[TableRead, ...] = field(default=(), compare=False)

    def __add__(self, more: Noted) -> Noted:
        return Noted(self.findings + more.findings, self.tables + more.tables)
