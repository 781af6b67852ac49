"""Weights for the points at which a signal was sampled."""
