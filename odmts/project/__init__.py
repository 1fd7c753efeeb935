"""Keeping work: a study with its scenarios and results, and the file that holds them."""
