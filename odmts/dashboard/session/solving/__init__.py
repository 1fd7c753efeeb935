"""Work off the script's thread: jobs under one cap, and the solve that follows the settings."""
