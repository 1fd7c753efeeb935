"""Results as plain text, for the commands to print."""
