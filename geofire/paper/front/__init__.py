"""The paper's fire front: whole zones, which ignite in time order."""
