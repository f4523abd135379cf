"""From a lesson's master to verified notebooks and handouts."""
