"""Files for drones, cockpits and TAK."""
