"""Fire physics: fuels, spread rates, the growing front, embers and burning inside a zone."""
