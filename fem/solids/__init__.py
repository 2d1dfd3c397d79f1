"""Part-through cracks: elasticity in three dimensions, and K along a front."""
