"""Wind records, recognised by their content."""
