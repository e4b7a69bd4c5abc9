"""Case files, errors, and the base of the input models."""
