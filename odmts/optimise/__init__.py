"""A study and a scenario to a solution."""
