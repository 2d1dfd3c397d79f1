"""Shapes as outlines, and their meshes."""
