"""The queueing models. `qlearn` exports them."""
