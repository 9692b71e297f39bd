"""The whole network as one linear or mixed-integer model."""
