"""The pages and their addresses."""

import streamlit as st

from odmts.locations import APP_SCRIPT

# Each is pages/NAME.py, at the address /NAME.
PAGES = {
    "design": "Design",
    "riders": "Riders",
    "costs": "Costs",
    "what_if": "What if",
    "compare": "Compare",
    "sweeps": "Sweeps",
    "present": "Present",
    "data": "Data",
    "how_it_works": "How it works",
}


def navigation() -> st.Page:
    """Draws the menu, and returns the page asked for."""
    files = {name: APP_SCRIPT.parent / "pages" / f"{name}.py" for name in PAGES}
    pages = [
        st.Page(files[name], title=title, url_path="home" if name == "design" else name)
        for name, title in PAGES.items()
        if files[name].exists()
    ]
    # Streamlit serves the first page at / alone, so /design needs a page of its own.
    alias = st.Page(lambda: st.switch_page(pages[0]), title="Design", url_path="design", visibility="hidden")
    return st.navigation([*pages, alias], position="top")
