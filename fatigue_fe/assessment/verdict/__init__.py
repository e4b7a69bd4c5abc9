"""From the damage to findings, checks, and pass or fail."""
