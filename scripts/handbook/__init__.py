"""The handbook: the catalogue as plain data, and the page in static/ that shows it."""
