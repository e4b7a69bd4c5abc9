"""One solve as a message to another process, and the program that answers such messages."""

import hashlib
import json
import os
import pickle
import sys
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.assessment.stress.response import LoadSpan, Response
from fatigue_fe.inputs.errors import AnalysisError, FatigueError
from fatigue_fe.inputs.model import validate
from fatigue_fe.version import __version__


@dataclass(frozen=True)
class SolveRequest:
    """All that a worker needs for one solve.

    It holds no path, so a worker on another machine needs none of the user's files.
    """

    case: dict[str, Any]
    span: LoadSpan
    product: str

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps([self.case, vars(self.span), self.product]).encode()).hexdigest()


Outcome = Response | FatigueError


@cache
def product_fingerprint() -> str:
    """Give the program's version, with a digest of its code.

    An install from git changes without a new version.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:12]}"


def job_for(case: JointCase, span: LoadSpan, tolerance: float, bending_varies: bool = False) -> SolveRequest:
    """Make the request that solves a case over this span of load.

    It keeps only what the solve depends on, so that rows which differ in anything else share it.
    """
    data = case.model_dump(include={"joint", "imperfection", "material", "analysis"})
    data["misalignment"] = {name: float(value) for name, value in asdict(case.shape).items() if value}
    data["misalignment"]["offset_sign"] = case.misalignment.offset_sign
    if case.uncertainty:
        data["misalignment"] |= {"offset_uncertainty": 0.0} | case.uncertainty.keys
    if case.joint.undercut_past_level_b <= 0:
        data["joint"]["undercut"] = None
    del data["material"]["yield_strength"], data["material"]["ultimate_strength"]
    data["analysis"]["tolerance"] = max(tolerance, 1e-6)
    data["load"] = {"type": case.load.type, "support": case.support, "max": 0, "min": 0}
    data["load"]["bending"] = {"ratio": 1} if case.load.has_bending_stress or bending_varies else None
    has_notch = case.analysis.notch or data["joint"]["undercut"]
    data["fatigue"] = dict.fromkeys(["fat", "notch_fat", "parent_fat"] if has_notch else ["fat"], 100)
    data["fatigue"] |= {"root_fat": 100, "bottom": {"fat": 100}}  # any class will do, but some metals need one
    return SolveRequest(data, span, product_fingerprint())


def do_job(job: SolveRequest) -> Outcome:
    """Solve one request, and give its response or the error that stopped it."""
    from fatigue_fe.assessment.stress.solve import solve_joint

    if job.product != product_fingerprint():
        return AnalysisError(f"a worker runs fatigue-fe {product_fingerprint()}, not {job.product}. Install the same.")
    try:
        return solve_joint(validate(JointCase, job.case), job.span).response
    except FatigueError as error:
        return error
    except Exception as error:  # it costs this row alone, and must say why
        return AnalysisError(f"the solve failed: {type(error).__name__}: {error}. Please report this, with the input.")


def serve() -> None:
    """Answer jobs from standard input until it closes, which it also does when the parent is killed."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the answers
    while True:
        try:
            pickle.dump(do_job(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
        except (EOFError, BrokenPipeError):
            return
