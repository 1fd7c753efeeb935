"""Streamlit state, controls and background solves."""
