"""The paper's belief: a chance of fire for each zone, by Gaussian process classification."""
