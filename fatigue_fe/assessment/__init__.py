"""One case to one verdict, in three steps: stress, damage, verdict. `run`, `life` and the remedies chain them."""
