"""What simulated and live missions share: the scenario and the decision loop."""
