"""Thul & Powell's method. docs/paper.md gives the function for each of the paper's equations.

In the paper's order: the environment is `wildfire` and `world`; the drone is `belief` and `drone`;
then come `helicopter` and `policies`. `start` sets them up. `ensemble` is ours, and is frozen.
"""
