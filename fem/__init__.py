"""Finite-element geometry factors with error estimates."""
