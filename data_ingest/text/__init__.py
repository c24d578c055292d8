"""Text as people and spreadsheets save it: encodings, tables, numbers, dates and positions."""
