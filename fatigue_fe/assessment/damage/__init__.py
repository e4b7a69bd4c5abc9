"""From a response and a load to the damage at each site."""
