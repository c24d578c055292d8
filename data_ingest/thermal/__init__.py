"""Thermal mosaics and stills, as the zones that they show hot or clear."""
