# SPDX-License-Identifier: GPL-2.0
"""Paths, progress messages and child processes on the host."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

TOP = Path(__file__).resolve().parents[2]
BUILD = TOP / "build"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve() / "oled-drm"
CPUS = len(os.sched_getaffinity(0))
JOBS = f"-j{CPUS}"

Command = Sequence[str | Path]


class BoardError(Exception):
    """A failure whose message says all that the user needs."""


def say(message: str) -> None:
    print(f"oled-drm: {message}", file=sys.stderr, flush=True)


def capture(command: Command, cwd: Path | None = None) -> subprocess.CompletedProcess[str]:
    """Run a command with both of its output streams in .stdout."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    return subprocess.run(command, cwd=cwd, env=env | {"LC_ALL": "C.UTF-8"}, text=True,
                          errors="replace", stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def run(command: Command, cwd: Path | None = None) -> str:
    """Run a command that must succeed, and return its output."""
    result = capture(command, cwd)
    if result.returncode:
        words = [str(word) for word in command]
        shown = words[words.index("--") + 1:] if "--" in words else words
        tail = "\n".join(result.stdout.splitlines()[-60:])
        raise BoardError(f"{' '.join(shown)[:200]} failed:\n{tail}")
    return result.stdout


def fresh_dir(path: Path) -> Path:
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    return path


def cached(name: str, recipe: object, make: Callable[[Path], None]) -> Path:
    """Return the cache folder that make() fills for this recipe.

    The folder gets its name only once it is whole, so an interrupted run
    leaves nothing that a later one would trust.
    """
    path = CACHE / f"{name}-{hashlib.sha256(repr(recipe).encode()).hexdigest()[:10]}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(CACHE / f".{path.name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            partial = fresh_dir(CACHE / f"{path.name}.partial")
            make(partial)
            partial.rename(path)
    return path


def main(program: Callable[[], int]) -> NoReturn:
    try:
        sys.exit(program())
    except BoardError as error:
        say(str(error))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
