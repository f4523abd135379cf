"""The simulator: `drawing` makes the inputs, `fifo` or `events` runs them, and `run` holds the records."""
