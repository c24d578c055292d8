"""A belief that is a set of simulated fires."""
