"""Observed logs: reading them, and what they say."""
