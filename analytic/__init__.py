"""Closed forms, Williams fields, materials, units and fatigue-limit solvers."""
