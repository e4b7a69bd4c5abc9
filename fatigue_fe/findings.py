"""A doubt about a result, tested over all the variants of a case at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Finding:
    """`where` and each of the sentence's figures hold one value, or one for each variant."""

    code: str  # a few words, for a sweep's table
    where: Any
    template: str
    figures: dict[str, Any]

    def sentence(self, variant: int = 0) -> str:
        own = {name: value[variant] if np.ndim(value) else value for name, value in self.figures.items()}
        return self.template.format_map(own)


def finding(code: str, where: Any, template: str, /, **figures: Any) -> Finding:
    return Finding(code, where, template, figures)


def remark(code: str, sentence: str) -> Finding:
    """A finding that holds for every variant."""
    return Finding(code, True, "{sentence}", {"sentence": sentence})
