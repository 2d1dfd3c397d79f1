"""Plates with a part-through crack, and their meshes of hexahedra."""
