"""The page for the yard; no engineering."""
