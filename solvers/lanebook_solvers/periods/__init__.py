"""Flows over time, by Fonoberova's time expansion."""
