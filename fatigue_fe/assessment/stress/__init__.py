"""From a case to its response: how the stress at each site follows the load."""
