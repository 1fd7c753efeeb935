"""Downloads, project files and the work that is saved automatically."""
