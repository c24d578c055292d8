"""The public functions, each of which checks its options and runs one command's work.

Each has a file of its own, so that a command loads only the libraries that it needs.
"""
