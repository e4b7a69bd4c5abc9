"""The families of S-N curves. Each module here is found by itself, and adds a choice to fatigue.curve."""
