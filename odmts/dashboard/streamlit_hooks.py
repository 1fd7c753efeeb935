"""Every call on a part of Streamlit that it does not document, each with its reason.

Any release may change these, so pyproject.toml caps the version. The style sheets also name Streamlit's
`data-testid` attributes. tests/dashboard/test_streamlit_hooks.py checks both against the installed release.
"""

import logging
from concurrent.futures import ThreadPoolExecutor

import streamlit as st
from streamlit import net_util, runtime
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

_SESSIONLESS = "odmts lasting file"


def stop_address_look_ups() -> None:
    """On a request from a foreign origin, Streamlit would ask an outside service for our address.

    The only option that stops it, `server.enableCORS = false`, lets every origin in.
    """
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)


def route_pages_through_app() -> None:
    """Until app.py has run once, Streamlit answers a direct link with the bare file from pages/.

    It does so wherever a folder has that name, and no option turns it off.
    """
    PagesManager.uses_pages_directory = False


def browser_session() -> str | None:
    """The id of the running script's session, or None where there is no browser, as under AppTest."""
    context = get_script_run_ctx()
    return context.session_id if context and "Sec-WebSocket-Key" in st.context.headers else None


def is_connected(session: str) -> bool:
    """Whether a session's browser is still there. Any thread may ask.

    A session-scoped `st.cache_resource` tells when a browser drops, but not when it is back: that takes a
    new run. Until then an open tab would pass for a closed one, whose work is stopped and in time forgotten.
    """
    return runtime.get_instance().is_active_session(session)


def served_address(content: bytes, media_type: str, name: str) -> str:
    """Where the browser can fetch this, from the app's root, for as long as each run of the page asks again.

    A component's arguments are sent whole whenever one changes, and the static folder is open to every user.
    """
    return runtime.get_instance().media_file_mgr.add(content, media_type, f"odmts.{name}")


def lasting_address(content: bytes, media_type: str, name: str) -> str:
    """As `served_address`, but for as long as the server runs, so only for what belongs to no user.

    A session's files can go missing for a moment during its runs. One added from another thread has no session.
    """
    logging.getLogger(get_script_run_ctx.__module__).addFilter(_has_need_of_a_session)
    with ThreadPoolExecutor(1, _SESSIONLESS) as other:
        return other.submit(served_address, content, media_type, name).result()


def _has_need_of_a_session(record: logging.LogRecord) -> bool:
    """Streamlit would warn in the user's terminal that the thread above has none."""
    return not (record.threadName or "").startswith(_SESSIONLESS)
