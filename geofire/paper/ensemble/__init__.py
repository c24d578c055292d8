"""A belief that is a set of simulated fires of whole zones, for the paper's aircraft."""
