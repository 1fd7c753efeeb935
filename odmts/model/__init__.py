"""The model: frozen values and pure functions."""
