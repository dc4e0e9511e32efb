"""Runs a command, first starting and migrating the database if the command needs it.

Every command pays for what this module loads, so it loads each part only when it is needed.
"""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

from catalog.batching import OBJECTS_IN_A_BATCH
from catalog.errors import QuakebookError
from catalog.management.terminal import guard_standard_streams
from deploy.commands import overview, own_commands

# These need neither settings nor GDAL, so they work wherever the package is installed.
_STANDALONE = {"convert", "locate", "geocode", "calibrate", "down", "coda_waveform"}
_WITHOUT_DATABASE = {
    "up",
    "help",
    "check",
    "check_recipe",
    "collectstatic",
    "diffsettings",
    "sweep",
}
_UNMIGRATED = {"migrate", "makemigrations", "showmigrations", "sqlmigrate", "dbshell", "restore"}


def run(arguments: list[str]) -> None:
    guard_standard_streams()
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would search every package
    # Our matrices are small, and NumPy's idle threads would take cores from our other processes.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    try:
        _dispatch(arguments)
        sys.stdout.flush()
    except QuakebookError as error:
        _fail(str(error))
    except BrokenPipeError:  # as when piped into `head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _fail(f"{error.strerror or error}" + (f": {error.filename}" if error.filename else ""))
    except KeyboardInterrupt:
        _fail("Interrupted. Nothing unfinished was saved.", 130)
    finally:
        gc.freeze()  # or Python would search all objects for cycles as it exits


def _fail(message: str, status: int = 1) -> NoReturn:
    print(f"quakebook: {message}", file=sys.stderr)
    sys.exit(status)


def _dispatch(arguments: list[str]) -> None:
    name = arguments[0] if arguments else "--help"
    if name in ("--version", "version"):
        from importlib.metadata import version

        print(version("quakebook"))
    elif name in ("-h", "--help") or arguments == ["help"]:
        print(overview())
    elif name in _STANDALONE:
        # Someone who also works on another Django project may have its settings named here.
        os.environ.pop("DJANGO_SETTINGS_MODULE", None)
        with _loading_modules():
            command = import_module(own_commands()[name]).Command()
        with _django_errors_in_words():
            command.run_from_argv(["quakebook", *arguments])
    else:
        os.environ["DJANGO_SETTINGS_MODULE"] = "deploy.settings"
        with _django_errors_in_words():
            _run_in_django(name, arguments)


def _run_in_django(name: str, arguments: list[str]) -> None:
    module = own_commands().get(name, "")
    with _loading_modules():
        import django
        from django.core.management import execute_from_command_line, get_commands

        from deploy.triggers import TriggersConfig

        TriggersConfig.needs_list = not module
        django.setup()
        if module:
            import_module(module)
    asks_for_help = not {"-h", "--help"}.isdisjoint(arguments)
    if name in get_commands() and name not in _WITHOUT_DATABASE and not asks_for_help:
        from catalog.processes import use_local_cores
        from deploy.readiness import ensure_ready, tell_of_newer_preset

        upgraded = ensure_ready(migrate=name not in _UNMIGRATED)
        if upgraded and name != "policy":  # which says so itself
            tell_of_newer_preset()
        if module.startswith("catalog."):
            use_local_cores()
    execute_from_command_line(["quakebook", *arguments])


@contextmanager
def _loading_modules() -> Iterator[None]:
    """What modules make stays to the end, so the garbage collector need never look at it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(OBJECTS_IN_A_BATCH)
        gc.enable()


@contextmanager
def _django_errors_in_words() -> Iterator[None]:
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError

    try:
        yield
    except ImproperlyConfigured as error:
        _fail(str(error))
    except DatabaseError as error:
        from deploy.outages import database_trouble

        _fail(database_trouble(error))
