"""One case to one verdict: case, solve, response, damage, findings."""
