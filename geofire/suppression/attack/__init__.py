"""Line on the fire's edge, as drops and crews make it."""
