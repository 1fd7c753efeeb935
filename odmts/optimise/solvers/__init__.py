"""The parts of the adapter in `odmts.optimise.milp`."""
