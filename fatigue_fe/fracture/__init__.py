"""Crack growth laws, the formulas for a half-elliptical crack, and the failure assessment diagram."""
