"""The sentences and quantities that every output shares."""
