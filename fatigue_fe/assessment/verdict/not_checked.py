"""What bears on a verdict and was not judged, in plain words."""

from collections.abc import Iterable

NO_LOAD = "the life, since no load is given"
# By the code of the finding that tells of it.
NOT_CHECKED = {
    "misalignment not known": "the misalignment, which is not known",
    "distortion not measured": "the distortion, which was not measured",
    "no mean given": "the mean stress, which is not given",
    "change of condition not counted": "the cycle from one condition to the next",
    "imperfections not checked": "the imperfections, which the hot-spot stress does not see",
    "sections skipped": "the sections of the scan that could not be measured",
    "sections not graded": "any undercut or groove where the scan has no readings",
    "root not described": "whether the inside of the tube is welded",
    "shell buckling": "the buckling of the tube as a shell",
    "joint ignored": "the joint, its misalignment and its thickness",
    "open in a table": "a part of a table that was not understood",
    "crack left out": "the crack",
    "other flaws not in K": "how other flaws raise the stress intensity",
    "other sites not judged": "the sites with no crack",
}


def not_checked(codes: Iterable[str]) -> list[str]:
    """List what was not judged, from the codes of a result's findings."""
    return [NOT_CHECKED[code] for code in dict.fromkeys(codes) if code in NOT_CHECKED]


def kink_not_judged(share_left: float | None = None) -> str:
    """Word a kink that only a life or a class would judge. `share_left` is the strength with it, over that without."""
    words = "the kink, which ISO 5817 does not grade"
    if share_left is None:
        return words
    return f"{words} and which costs {max(100 - 100 * share_left, 0):.0f} % of the strength"
