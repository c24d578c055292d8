"""The colours, classes and pictures that every map shares."""
