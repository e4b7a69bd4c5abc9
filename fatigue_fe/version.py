"""The product's version, and that of the files it reads and writes."""

__version__ = "1.2.0"
FORMAT = 1
