"""The command line, input tables, plots and reports."""
