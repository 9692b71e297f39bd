"""Searches a sheet for blocks: where one starts, how far it runs across and down, and what its title is."""
