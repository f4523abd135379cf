"""The errors and warnings that callers may want to catch."""


class UnstableQueueError(ValueError):
    """Work arrives at least as fast as it can be done, so there is no steady state."""


class NotAvailableError(ValueError):
    """The result does not follow from what the model was given. The message says why."""


class SimulationWarning(UserWarning):
    """A run is too short or unstable, so its estimate should not be trusted."""
