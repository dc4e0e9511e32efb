"""What a command loads decides how fast it starts."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from deploy.commands import help_of, own_commands
from tests.support import Server

PAGES_AND_WORKERS = (
    *("catalog.admin", "catalog.api", "catalog.public", "rest_framework.views", "celery"),
    *("catalog.migrations.", "scipy", "matplotlib", "pandas"),
)


def loaded_by(server, *arguments):
    server.environment["PYTHONVERBOSE"] = "1"
    result = server.run(*arguments)
    del server.environment["PYTHONVERBOSE"]
    return result.stdout, re.findall(r"^import '([\w.]+)'", result.stderr, re.MULTILINE)


def among(modules, *starts):
    assert "deploy.cli" in modules
    return [name for name in modules if name.startswith(starts)]


def test_help_loads_no_command_and_makes_no_home(tmp_path):
    server = Server(tmp_path)
    printed, modules = loaded_by(server, "--help")
    assert "  convert             Convert one size to Mw\n" in printed
    assert among(modules, "django", "numpy", "catalog.management.commands.") == []
    assert not server.home.path.exists()


@pytest.mark.parametrize("module", own_commands().values())
def test_help_finds_the_text_of_each_command(module):
    assert help_of(module) == import_module(module).Command.help


def test_locating_loads_neither_scipy_nor_the_readers_of_catalogs(tmp_path):
    felt = Path(__file__).parents[2] / "docs/guides/files/felt.csv"
    printed, modules = loaded_by(Server(tmp_path), "locate", felt)
    assert "bayesian" in printed
    assert among(modules, "scipy", "catalog.formats.catalogs", "xlrd") == []


def test_commands_load_only_what_they_use(tmp_path):
    (tmp_path / "one.csv").write_text("id,time,latitude,longitude,mw\n1,1990-01-02,10,20,5.5\n")
    with Server(tmp_path) as server:
        _, modules = loaded_by(server, "import_catalog", "one.csv", "--source", "A")
        assert among(modules, *PAGES_AND_WORKERS) == []
        printed, modules = loaded_by(server, "explain", "A:1")
    assert "Mw 5.5" in printed
    unused = ("catalog.services", "catalog.formats.catalogs", "catalog.formats.tables", "tqdm")
    assert among(modules, *PAGES_AND_WORKERS, *unused, "intensity.relations") == []
