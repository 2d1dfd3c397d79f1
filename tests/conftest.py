import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from geofactor.scripts.cli import main


@pytest.fixture(scope="session", autouse=True)
def private_store(tmp_path_factory):
    """No test, nor any process that one starts, reads or fills the user's own store."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GEOFACTOR_CACHE", str(tmp_path_factory.mktemp("store")))
        yield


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
