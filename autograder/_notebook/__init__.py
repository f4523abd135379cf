"""What a learner calls from inside a notebook."""
