"""Sets up a private environment in .venv, then runs the dashboard or the tests. It needs only Python.

python scripts/start.py app [arguments of odmts app]
python scripts/start.py test [arguments of pytest]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(requirement: str) -> None:
    """Does nothing when this requirement was installed from the same pyproject.toml."""
    if not Path(PYTHON).exists():
        venv.create(ENVIRONMENT, with_pip=True)
    digest = hashlib.sha256(requirement.encode() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{digest[:16]}"
    if not stamp.exists():
        print("Installing odmts and what it needs into .venv. This takes a few minutes, once.", flush=True)
        subprocess.run(
            [PYTHON, "-m", "pip", "install", "--quiet", "--editable", requirement], cwd=ROOT, check=True
        )
        stamp.touch()


def run_app(arguments: list[str]) -> int:
    install(".")
    return subprocess.call([PYTHON, "-m", "odmts", "app", *arguments])


def run_tests(arguments: list[str]) -> int:
    install(".[test]")
    # Compiled once here, rather than by every test process at the same time.
    subprocess.run([PYTHON, "-c", "from odmts.optimise.api import warm_up; warm_up()"], cwd=ROOT, check=True)
    return subprocess.call([PYTHON, "-m", "pytest", "-n", "2", "--dist", "loadfile", *arguments], cwd=ROOT)


def main(arguments: list[str]) -> int | str:
    if sys.version_info < (3, 11):  # noqa: UP036
        return "odmts needs Python 3.11 or later."
    tasks = {"app": run_app, "test": run_tests}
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
