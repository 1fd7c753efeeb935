"""Choices that survive a change of page, and fall back to a default when theirs is gone."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from odmts.dashboard.session.state import Choice
from odmts.dashboard.session.tab import current_workspace
from odmts.dashboard.ui.widgets import remembered

Subject = TypeVar("Subject")


def show_tabs(choice: Choice[str], tabs: Mapping[str, Callable[[Subject], None]], subject: Subject) -> None:
    """Only the open tab is drawn."""
    title = _among(list(tabs), choice)
    containers = st.tabs(list(tabs), default=title, key=remembered(choice, title), on_change="rerun")
    for container, draw in zip(containers, tabs.values(), strict=True):
        if container.open:
            with container:
                draw(subject)


def pick(label: str, options: Sequence[str], choice: Choice[str], *, default: int = 0, **details: Any) -> int:
    """A select box, which shows its options as plain text. `default` and the result are positions."""
    value = _among(options, choice, default)
    key = remembered(choice, value)
    return options.index(st.selectbox(label, options, options.index(value), key=key, **details))


def switch(label: str, options: Sequence[str], choice: Choice[str]) -> str:
    """Buttons side by side, for a few fixed options of the project's own wording."""
    value = _among(options, choice)
    key = remembered(choice, value)
    return st.segmented_control(
        label, options, default=value, key=key, required=True, label_visibility="collapsed"
    )


def _among(options: Sequence[str], choice: Choice[str], default: int = 0) -> str:
    value = choice.read(current_workspace().state(choice.owner))
    return value if value in options else options[default]
