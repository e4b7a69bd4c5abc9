"""The system libraries that pip cannot install. Standard library only: the Makefile runs this file before pip."""

from __future__ import annotations

import ctypes
import os
import shutil
import subprocess
import sys

# Library: its package for apt-get, and for dnf.
MESHING = {
    "libGLU.so.1": ("libglu1-mesa", "mesa-libGLU"),
    "libGL.so.1": ("libgl1", "mesa-libGL"),
    "libXrender.so.1": ("libxrender1", "libXrender"),
    "libXcursor.so.1": ("libxcursor1", "libXcursor"),
    "libXft.so.2": ("libxft2", "libXft"),
    "libXinerama.so.1": ("libxinerama1", "libXinerama"),
    "libgomp.so.1": ("libgomp1", "libgomp"),
}
RENDERING = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libEGL_mesa.so.0": ("libegl-mesa0 libgl1-mesa-dri", "mesa-libEGL mesa-dri-drivers"),
}
PROGRAMS = {"chromium": ("chromium", "chromium"), "ccx": ("calculix-ccx", "calculix-ccx")}


def missing(libraries: dict[str, tuple[str, str]]) -> list[tuple[str, str]]:
    """List the packages of those libraries that do not load."""
    absent = []
    for library, packages in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            absent.append(packages)
    return absent


def install_command(packages: list[tuple[str, str]], sudo: str = "sudo ") -> str:
    """Give the shell command that installs these packages, by apt-get or else by dnf."""
    if shutil.which("dnf") and not shutil.which("apt-get"):
        return f"{sudo}dnf install -y {' '.join(names[1] for names in packages)}"
    names = " ".join(names[0] for names in packages)
    return f"{sudo}apt-get update && {sudo}apt-get install -y --no-install-recommends {names}"


def provide(programs: list[str]) -> int:
    """Install what is missing where that needs no password, or else print the command."""

    def absent() -> list[tuple[str, str]]:
        needed = missing(MESHING | RENDERING) + [PROGRAMS[name] for name in programs if not shutil.which(name)]
        has_venv = subprocess.run([sys.executable, "-c", "import ensurepip"], capture_output=True).returncode == 0
        return needed if has_venv else [*needed, ("python3-venv", "python3-pip")]

    if sys.version_info[:2] < (3, 11):  # noqa: UP036 - an older Python runs this far, to be told so
        print("fatigue-fe needs Python 3.11 or later. Name one: make PYTHON=python3.11", file=sys.stderr)
        return 1
    packages = absent() if sys.platform == "linux" else []
    if not packages:
        return 0
    if os.geteuid() == 0 or shutil.which("sudo"):
        command = install_command(packages, "" if os.geteuid() == 0 else "sudo -n ")
        subprocess.run(command, shell=True, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
    if packages := absent():
        print(f"System packages are missing. Install them with:\n  {install_command(packages)}", file=sys.stderr)
    return 1 if packages else 0


if __name__ == "__main__":
    sys.exit(provide(sys.argv[1:]))
