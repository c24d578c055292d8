"""The belief for real aircraft and crews: simulated edges, corrected by what is reported."""
