"""The sidebar: a control for every setting."""
