"""A run leaves the caller's process as it was. Each test needs a new process, since gmsh does its harm only once."""

import subprocess
import sys

from tests.support import joint

SETTINGS = """
import locale, os, resource, subprocess, threading, fatigue_fe
def state():
    names = subprocess.run("echo $PATH ${PYTHONPATH-unset}", shell=True, capture_output=True).stdout
    return names, locale.setlocale(locale.LC_ALL), resource.getrlimit(resource.RLIMIT_STACK)
before, thread = state(), threading.Thread(target=fatigue_fe.run, args=[%r])
thread.start(), thread.join()
reader, writer = os.pipe()
os.close(reader)
try:
    os.write(writer, b"x")
except BrokenPipeError:
    print(state() == before)
"""
HANDLERS = """
import signal, fatigue_fe
numbers, caught = signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}, set()
for number in numbers:
    signal.signal(number, lambda number, frame: caught.add(number))
fatigue_fe.run(%r)
for number in numbers:
    signal.raise_signal(number)
print(sorted(numbers - caught))
"""


def printed(script):
    done = subprocess.run([sys.executable, "-c", script % joint()], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def test_a_run_in_any_thread_leaves_the_environment_locale_and_limits():
    assert printed(SETTINGS) == "True"


def test_after_a_run_every_signal_still_reaches_the_callers_handler():
    assert printed(HANDLERS) == "[]"
