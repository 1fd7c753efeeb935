"""The parts of the adapter in `odmts.solve.milp`."""
