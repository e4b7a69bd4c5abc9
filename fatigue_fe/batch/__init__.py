"""Many cases, quickly: rows, workers, journal, interpolation."""
