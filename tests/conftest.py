import json
import os
from types import SimpleNamespace

import pytest

from mdocean_mdao.core.threads import ONE_THREAD

os.environ.update(ONE_THREAD | {"OPENMDAO_USE_MPI": "0", "OPENMDAO_REPORTS": "0"})


def pytest_collection_modifyitems(items):
    """The files with slow tests go first, so that the workers finish together."""
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in slow)


@pytest.fixture
def mdocean(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder."""
    from mdocean_mdao.cli import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        data = json.loads(out) if "--json" in arguments and out else None
        return SimpleNamespace(status=status, out=out, err=err, json=data)

    return run
