"""Transforms and cumulative integrals, from one sampling of f."""
