"""What the simulated fires threaten, and how soon: structures, evacuation zones and roads."""
