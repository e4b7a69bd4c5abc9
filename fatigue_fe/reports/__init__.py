"""What each command says: a module for each, with its `summary` and its `report`."""
