"""Marks in the form that another system imports."""
