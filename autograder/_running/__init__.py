"""Running other people's code, within limits and away from the keys."""
