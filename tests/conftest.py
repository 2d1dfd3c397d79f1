import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from geofactor.scripts.cli import main


@pytest.fixture
def cli(capsys):
    """Run the command line in this process; returns the exit code, stdout and stderr."""

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run
