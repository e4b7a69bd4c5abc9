"""From scans and rows of heights to the measures of a seam."""
