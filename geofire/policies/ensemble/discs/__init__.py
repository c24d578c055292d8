"""The ensemble's drops with the paper's helicopter, which puts out a disc of zones."""
