"""What is known of the fire: simulated edges, corrected by what is reported."""
