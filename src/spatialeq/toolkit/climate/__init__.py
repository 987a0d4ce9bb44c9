"""Warming and rising seas, as scenario variables that turn into a model's own."""
