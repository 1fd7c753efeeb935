"""Showing work while it runs, and drawing the page again as it ends."""
