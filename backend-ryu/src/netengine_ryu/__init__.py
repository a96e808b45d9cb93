"""Runs unmodified Ryu and os-ken applications as NetEngine modules."""
