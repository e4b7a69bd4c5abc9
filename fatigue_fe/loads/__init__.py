"""From users' loads to stress cycles: blocks, histories, distributions, and ships in waves."""
