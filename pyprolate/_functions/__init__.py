"""Prolate functions and their eigenvalues."""
