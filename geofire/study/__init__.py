"""Evaluating and tuning policies over many simulated fires."""
