"""The policy that plans on the ensemble's fires."""
