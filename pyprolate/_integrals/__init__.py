"""Integrals over any interval. The search itself is in Fortran."""
