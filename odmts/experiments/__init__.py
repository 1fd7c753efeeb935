"""Many solves of one study: sweeps, calibration, comparisons, what-if prices, alternatives and the paper's studies."""
