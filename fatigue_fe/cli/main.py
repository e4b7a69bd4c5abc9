"""The program's entry: every way of ending becomes a line on stderr and an exit code."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from cyclopts import CycloptsError

from fatigue_fe.cli.commands import app
from fatigue_fe.inputs.errors import AnalysisError, FatigueError, InputError
from fatigue_fe.output.terminal import spell_out_missing_signs, tell

INTERRUPTED, BROKEN_PIPE = 130, 141  # as a shell reports those signals


def _refuse_spaced_pairs(words: Sequence[str]) -> None:
    for flag, key, value in zip(words, words[1:], words[2:], strict=False):
        if flag in ("--set", "--vary", "--random", "--key") and "=" not in key and not value.startswith("--"):
            raise InputError(f"{flag} takes KEY=VALUE as one word. Type: {flag} {key}={value.lstrip('=') or 'VALUE'}")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, and give its exit code."""
    # The matrices are small, so more threads only cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("EGL_LOG_LEVEL", "fatal")  # Mesa otherwise reports each graphics card that it cannot open
    gc.set_threshold(50_000)  # loading the libraries makes many objects, and no garbage to search them for
    atexit.register(gc.freeze)  # the last collection of garbage would take a tenth of a second, for nothing
    spell_out_missing_signs()
    try:
        _refuse_spaced_pairs(sys.argv[1:] if arguments is None else arguments)
        command, bound, _ = app.parse_args(arguments, exit_on_error=False, print_error=False)
        return command(*bound.args, **bound.kwargs) or 0
    except CycloptsError as error:
        tell(f"{' '.join(str(error).split())} See --help.")
        return InputError.exit_code
    except FatigueError as error:
        tell(str(error))
        return error.exit_code
    except KeyboardInterrupt:
        tell("Interrupted. Any earlier result is as it was, and the same command resumes a sweep.")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return BROKEN_PIPE
    except MemoryError:
        tell("There is not enough memory. Make the job smaller, or free some.")
        return AnalysisError.exit_code
    except Exception as error:  # Python's own exit code, 1, would read as a design check that failed
        tell(f"fatigue-fe failed: {type(error).__name__}: {error}. Please report this, with the input.")
        return AnalysisError.exit_code
