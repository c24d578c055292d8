"""The paper's drone and helicopter policies, and their solvers."""
