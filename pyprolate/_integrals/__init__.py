"""Integrals of unknown bandlimit."""
