"""The list of commands, and what the command line, the page and Python all do with it."""
