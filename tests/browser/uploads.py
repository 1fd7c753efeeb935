"""Uploading files on the Data page.

upload_study(tab, *study_files(folder), scenario_toml).proven()   # ends on the Design page
upload(tab, path)                                                 # stays, with the preview or the problems
"""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_SECONDS, Tab


def study_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*.csv"))


def upload(tab: Tab, *paths: Path) -> Tab:
    """Goes to the Data page if need be, drops the files, and waits until all are read."""
    if not tab.page.url.endswith("/data"):
        tab.open("data")
    tab.main.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(paths)
    for path in paths:
        expect(tab.main.locator(".st-key-data_files")).to_contain_text(path.name)
    tab.main.locator(".st-key-data_outcome").wait_for(timeout=1000 * PATIENCE_SECONDS)
    return tab.settle()


def use_upload(tab: Tab) -> Tab:
    """Accepts the preview, which opens the Design page."""
    tab.main.get_by_role("button", name="Use this study").click()
    tab.badge.wait_for(timeout=1000 * PATIENCE_SECONDS)
    return tab.settle()


def upload_study(tab: Tab, *paths: Path) -> Tab:
    return use_upload(upload(tab, *paths))
