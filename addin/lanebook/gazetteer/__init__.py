"""The towns of the world, offline. No data is read until a town is asked for."""
