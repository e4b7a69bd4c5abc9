"""The page for the yard, and the server behind it; no engineering."""
