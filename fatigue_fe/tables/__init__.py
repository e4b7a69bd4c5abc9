"""Users' tables and records: a module for each format."""
