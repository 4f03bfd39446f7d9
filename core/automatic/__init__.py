"""Automatic: chooses a model, and the others that its limits must allow for."""
