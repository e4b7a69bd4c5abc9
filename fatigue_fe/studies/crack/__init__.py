"""The life that is left to a cracked joint."""
