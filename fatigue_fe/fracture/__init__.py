"""Crack growth laws, and the formulas for a half-elliptical crack."""
