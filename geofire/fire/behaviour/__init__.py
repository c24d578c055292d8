"""Fire behaviour at one place: fuel models, surface and crown fire, embers and burnout."""
