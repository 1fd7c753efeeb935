"""Widgets that mirror a value of the workspace, which is the only truth.

    st.toggle("Feeders", value, key=bound("feeders", value, write))   # write(new value) is called on an edit
    st.toggle("Feeders", state.feeders, key=remembered(DesignState.feeders, state.feeders))   # a `Choice`

Give a bound widget its value as its default too. Streamlit sends a value set through session state only
once, and a busy browser can miss it. Callbacks would not do either: Streamlit drops them when a newer input
interrupts the run, as in a quick drag. Here an edit stays pending until a run has applied it.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from odmts.dashboard.session.state import Choice, SavableState
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.recovery import telling

Value = TypeVar("Value")


@dataclass
class ExpanderState(SavableState):
    """By the expander's title."""

    is_open: dict[str, bool] = field(default_factory=dict)


@dataclass
class _Binding:
    widget_key: str
    shown: Any
    write: Callable[[Any], None]
    labels: object

    def apply_edit(self) -> bool:
        value = st.session_state.get(self.widget_key, self.shown)
        if value == self.shown:
            return False
        self.shown = value
        telling(partial(self.write, value))()
        return True


@dataclass
class _Bindings:
    by_key: dict[str, _Binding] = field(default_factory=dict)
    replaced: int = 0
    # An interrupted run may still be applying an older edit when the next run begins.
    lock: threading.Lock = field(default_factory=threading.Lock)


def bound(key: str, value: Value, write: Callable[[Value], None], labels: object = None) -> str:
    """The key for a widget that shows `value`.

    When something else has changed the value, the key is new, so the browser cannot send the old value back.
    It is also new when `labels` change, since the browser sends a list's choice as its label.
    """
    bindings = _bindings()
    binding = bindings.by_key.get(key)
    if binding is None:
        binding = bindings.by_key[key] = _Binding(key, value, write, labels)
    elif not binding.apply_edit() and (binding.shown != value or binding.labels != labels):
        bindings.replaced += 1
        binding = bindings.by_key[key] = _Binding(f"{key}-{bindings.replaced}", value, write, labels)
    binding.write = write
    if binding.widget_key not in st.session_state:
        st.session_state[binding.widget_key] = value
    return binding.widget_key


def remembered(choice: Choice[Value], value: Value, labels: object = None) -> str:
    """The key for a widget that shows `value`, and whose edits are kept in the field `choice`."""
    write = partial(choice.write, current_workspace().state(choice.owner))
    return bound(choice.widget_key, value, write, labels)


def lazy_expander(title: str, draw: Callable[[], None], *, is_nested: bool = False) -> None:
    """An expander that calls `draw` only while it is open, which keeps every other run short."""
    is_open = current_workspace().state(ExpanderState).is_open
    key = bound(f"expander_{title}", is_open.get(title, False), partial(is_open.__setitem__, title))
    expander = st.expander(title, key=key, type="compact" if is_nested else "default", on_change="rerun")
    if expander.open:
        with expander:
            draw()


def apply_edits() -> None:
    """Called by app.py before anything is drawn. Callbacks run earlier, so one that saves the settings calls it too."""
    bindings = _bindings()
    with bindings.lock:
        for binding in list(bindings.by_key.values()):
            binding.apply_edit()


def _bindings() -> _Bindings:
    return st.session_state.setdefault("bindings", _Bindings())
