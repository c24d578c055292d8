"""Statistics over many simulated fires: intervals, evaluation and tuning."""
