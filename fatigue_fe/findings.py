"""A doubt about a result, tested over all the variants of a case at once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from fatigue_fe.arrays import Each, Floats, Where


@dataclass(frozen=True)
class Finding:
    """A doubt about a result: the variants for which it holds, and the sentence that tells of it.

    `where` and each of the sentence's figures hold one value, or one for each variant. A figure may also be a function
    of the variant's number.

    A doubt that can overturn a pass has `damage`: Miner's sum if it comes true. That is reckoned for every variant,
    since a doubt too slight to warn of can still tip a narrow pass.
    """

    code: str  # a few words, for a sweep's table
    where: Where
    template: str
    figures: dict[str, Any]
    damage: Callable[[], Floats] | None = None
    bars_pass: bool = False  # whether it fails the case even if no life is required
    more_cycles: Each = 1.0  # the factor on the load's number of cycles, if it comes true

    def sentence(self, variant: int = 0) -> str:
        """Word the finding with the figures of this variant."""

        def own(figure: Any) -> Any:
            if callable(figure):
                return figure(variant)
            return figure[variant] if np.ndim(figure) else figure

        return self.template.format_map({name: own(figure) for name, figure in self.figures.items()})


def finding(
    code: str, where: Where, template: str, /, damage: Callable[[], Floats] | None = None, **figures: Any
) -> Finding:
    """Make a finding that holds for the variants in `where`, whose `figures` fill its template."""
    return Finding(code, where, template, figures, damage)


def remark(code: str, sentence: str) -> Finding:
    """Make a finding that holds for every variant."""
    return Finding(code, True, "{sentence}", {"sentence": sentence})


def no_life(where: Where) -> Callable[[], Floats]:
    """Give the `damage` of a doubt that puts a case outside the method: infinite wherever it holds."""
    return lambda: np.where(where, np.inf, 0)


def damage_at_worst(damage: Floats, findings: Iterable[Finding]) -> Floats:
    """Give the Miner's sum with the worst of the doubts come true."""
    return reduce(np.maximum, (found.damage() for found in findings if found.damage), damage)
