"""The default method: Benders cuts at fractional designs, inside one search tree."""
