"""`inspect`: a seam's quality level and the stress that it bears, from its measures or a scan."""
