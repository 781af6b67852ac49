"""Calling a user's function at nodes, and summing its values."""
