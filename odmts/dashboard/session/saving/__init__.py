"""Keeping tabs' work: in the server's memory, and on disk."""
