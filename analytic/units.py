"""Users give mm and MPa, and read intensities in MPa m^p. This is the one place that converts."""

MM_PER_M = 1000.0


def intensity_in_metres(value: float, p: float = 0.5) -> float:
    """Convert an intensity from MPa mm^p to MPa m^p; p is 1/2 for K."""
    return value / MM_PER_M**p
