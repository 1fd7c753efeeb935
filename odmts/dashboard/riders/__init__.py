"""The parts of the Riders page."""
