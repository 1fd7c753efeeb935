"""Watching the processes that a test has started."""

import time

import psutil


def wait_until(condition, seconds=180):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def is_solving(process):
    """All that a process has started, once CBC is at work among them; else nothing."""
    try:
        family = process.children(recursive=True)
        return (
            family if any("cbc" in child.name() and child.cpu_times().user > 0.05 for child in family) else []
        )
    except psutil.NoSuchProcess:
        return []
