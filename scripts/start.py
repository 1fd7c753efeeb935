"""Sets up a private environment in .venv, then runs the dashboard or the checks. It needs only Python.

python scripts/start.py app [arguments of odmts app]
python scripts/start.py test [arguments of pytest]
python scripts/start.py lint
"""

from __future__ import annotations

import hashlib
import os
import platform
import subprocess
import sys
import sysconfig
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
CONSTRAINTS = ROOT / "scripts" / "constraints.txt"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
COMPILING_PROGRAMS = (
    "from odmts.optimise.api import warm_up; warm_up()",
    "from odmts.dashboard.session.solving.first_compile import compile_simulation; compile_simulation()",
)


def unsupported(system: str, python: tuple[int, int], macos: int = 0) -> str | None:
    """Why the libraries have no ready-made build here, if that is known. scripts/check_wheels.py checks this.

    `system` is as `sysconfig.get_platform` names it, but "macos-x86_64" or "macos-arm64" on a Mac.
    """
    if python < (3, 11):
        return "odmts needs Python 3.11 or later."
    if system == "win32":
        return "odmts needs a 64-bit Python, and this one is 32-bit."
    if system == "win-arm64":
        return "odmts cannot use Python for ARM64 on Windows. Install the x64 Python, which Windows runs too."
    if system.startswith("macos") and macos < 12:
        return "odmts needs macOS 12 or later."
    if system == "macos-x86_64" and python > (3, 13):
        return "On an Intel Mac, odmts needs Python 3.11, 3.12 or 3.13."
    if system == "macos-arm64" and macos < 14 and python > (3, 12):
        return "Before macOS 14, odmts needs Python 3.11 or 3.12."
    return None


def unsupported_here() -> str | None:
    python = sys.version_info[:2]
    if sys.platform == "darwin":
        # A Python built for an old macOS is told "10.16" by every later one.
        release = subprocess.check_output(["sw_vers", "-productVersion"], text=True)
        return unsupported(f"macos-{platform.machine()}", python, int(release.split(".")[0]))
    return unsupported(sysconfig.get_platform(), python)


def install(requirement: str) -> None:
    """Installs the tested versions, unless this requirement was installed from the same files."""
    if not Path(PYTHON).exists():
        venv.create(ENVIRONMENT, with_pip=True)
    versions = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed{requirement}.sha256"
    if not stamp.exists() or stamp.read_text() != versions:
        print("Installing odmts and what it needs into .venv. This takes a few minutes, once.", flush=True)
        pip = [PYTHON, "-m", "pip", "install", "--quiet", "--constraint", str(CONSTRAINTS)]
        # A source build would need compilers, and fail after many minutes.
        if subprocess.call([*pip, "--only-binary", ":all:", "--editable", requirement], cwd=ROOT):
            sys.exit(
                "Installing failed; the cause is above. Check the internet connection. If pip found no matching "
                f"version, a library has no build for Python {platform.python_version()} on this system "
                f"({sysconfig.get_platform()}): docs/guide/installing.md lists what is supported."
            )
        stamp.write_text(versions)


def run_app(arguments: list[str]) -> int:
    install(".")
    return subprocess.call([PYTHON, "-m", "odmts", "app", *arguments])


def run_tests(arguments: list[str]) -> int:
    install(".[test]")
    # Compiled once here, rather than by every test process at the same time.
    if code := run_two_at_a_time([[PYTHON, "-c", program] for program in COMPILING_PROGRAMS]):
        return code
    # Files with few tests would otherwise go last, and those are the browser's, which take longest.
    sharing = ["-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]
    return subprocess.call([PYTHON, "-m", "pytest", *sharing, *arguments], cwd=ROOT)


def run_linters(_: list[str]) -> int:
    install(".[test,lint]")
    tools = Path(PYTHON).parent
    checks = (
        ["ruff", "check"],
        ["ruff", "format", "--check"],
        ["mypy"],
        ["mypy", "--platform", "win32", "--cache-dir", ".mypy_cache/win32"],
        ["lint-imports"],
    )
    return run_two_at_a_time([[str(tools / check[0]), *check[1:]] for check in checks])


def run_two_at_a_time(commands: list[list[str]]) -> int:
    """Runs them all, and shows their output in order. Returns 1 if any failed."""

    def run(command: list[str]) -> subprocess.CompletedProcess[bytes]:
        return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    code = 0
    with ThreadPoolExecutor(2) as pool:
        for result in pool.map(run, commands):
            sys.stdout.buffer.write(result.stdout)
            sys.stdout.flush()
            code = 1 if result.returncode else code
    return code


def main(arguments: list[str]) -> int | str:
    if reason := unsupported_here():
        return reason
    tasks = {"app": run_app, "test": run_tests, "lint": run_linters}
    if not arguments or arguments[0] not in tasks:
        return __doc__
    try:
        return tasks[arguments[0]](arguments[1:])
    except subprocess.CalledProcessError as error:
        return f"Setting up failed with code {error.returncode}; the cause is above."
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
