"""The jobs that follow from a design: its simulation, its calibration, its ranges and its alternatives."""
