"""The judge: a pure function from a key, its numbers and plain answers to a verdict."""
