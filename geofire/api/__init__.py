"""The public functions: each a signature, a docstring and a few calls.

Each has a file of its own, so that a command loads only the libraries that it needs.
"""
