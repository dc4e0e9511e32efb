"""A backup is one zip: a manifest, a pg_dump of the database, and the release files."""

import json
import os
import shutil
import subprocess
import tempfile
import zipfile
import zlib
from contextlib import suppress
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO, Self, cast

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from catalog.database import fetch
from catalog.errors import QuakebookError
from catalog.models import Release
from catalog.releases.storage import folder_of, releases_folder
from deploy.embedded.programs import postgres_folders

FORMAT_VERSION = 1

_MANIFEST, _DUMP, _RELEASES = "manifest.json", "database.dump", "releases/"
# Everything of ours in the schema, and nothing that belongs to PostGIS.
_CLEAR = b"""BEGIN; SET client_min_messages = warning; DO $$ DECLARE statement text; BEGIN
FOR statement IN
    SELECT format('DROP TABLE IF EXISTS %s CASCADE', oid::regclass) FROM pg_class c
    WHERE relkind IN ('r', 'p') AND relnamespace = 'public'::regnamespace
        AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')
    UNION ALL
    SELECT format('DROP FUNCTION IF EXISTS %s CASCADE', oid::regprocedure) FROM pg_proc
    WHERE pronamespace = 'public'::regnamespace AND proname ~ '^(quakebook_|_?pgtrigger_)'
LOOP EXECUTE statement; END LOOP; END $$;
"""


def write_backup(output: IO[bytes]) -> None:
    """One consistent state, while curators carry on."""
    manifest = {
        "format_version": FORMAT_VERSION,
        "quakebook": version("quakebook"),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "migrations": sorted(MigrationLoader(connection).applied_migrations or ()),
    }
    options = ["--format=custom", "--compress=1", "--exclude-table-data=spatial_ref_sys"]
    # An outside database may hold more than ours, such as PostGIS's topology and geocoder.
    others = fetch("SELECT quote_ident(nspname) FROM pg_namespace WHERE nspname <> current_schema")
    options += ["--extension=postgis", *(f"--exclude-schema={name}" for (name,) in others)]
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=2))
        with (
            archive.open(zipfile.ZipInfo(_DUMP), "w", force_zip64=True) as member,
            _Program("pg_dump", *options) as dump,
        ):
            shutil.copyfileobj(dump.stdout, member)
        # Listed after the dump, so that every release in the dump has its files here.
        for release in Release.objects.all():
            for file in sorted(path for path in folder_of(release).rglob("*") if path.is_file()):
                archive.write(file, _RELEASES + file.relative_to(releases_folder()).as_posix())


def restore_backup(path: Path, *, replace: bool) -> None:
    """All or nothing: until the last statement succeeds, the database stays as it was."""
    with _checked(path) as archive:
        if not replace and _holds_work():
            raise QuakebookError(
                "This catalog is not empty. Restore into a new QUAKEBOOK_HOME, or use --replace "
                "to discard what is here."
            )
        if fetch(
            "SELECT FROM pg_stat_activity WHERE datname = current_database() "
            "AND application_name LIKE 'quakebook %'"
        ):
            raise QuakebookError("Workers are running on this catalog. Stop them first.")
        releases_folder().mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=releases_folder(), prefix=".restoring-") as folder:
            archive.extractall(folder, [n for n in archive.namelist() if n.startswith(_RELEASES)])
            connection.close()
            _load(archive)
            for restored in Path(folder, _RELEASES).glob("*"):
                shutil.rmtree(releases_folder() / restored.name, ignore_errors=True)
                restored.rename(releases_folder() / restored.name)


def _checked(path: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(path)
        manifest = json.loads(archive.read(_MANIFEST))
        damaged = archive.testzip() or (_DUMP not in archive.namelist() and _DUMP)
        known = MigrationLoader(None).disk_migrations
        newer = manifest["format_version"] > FORMAT_VERSION or any(
            app == "catalog" and (app, name) not in known for app, name in manifest["migrations"]
        )
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, EOFError):
        raise QuakebookError(f"{path} is not a Quakebook backup, or it is cut short.") from None
    if damaged:
        raise QuakebookError(f"{path} is damaged in {damaged}. Nothing was restored.")
    if newer:
        raise QuakebookError(f"{path} is from Quakebook {manifest['quakebook']}. Upgrade first.")
    return archive


def _holds_work() -> bool:
    tables = connection.introspection.table_names()
    work = ("catalog_earthquake", "catalog_source", "catalog_region", "catalog_release")
    if any(table in tables and fetch(f"SELECT FROM {table} LIMIT 1") for table in work):
        return True
    return "django_migrations" not in tables and bool(set(tables) - {"spatial_ref_sys"})


def _load(archive: zipfile.ZipFile) -> None:
    options = ("--file=-", "--no-owner", "--no-privileges", "--no-comments")
    with _Program(
        "psql", "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", f"--output={os.devnull}"
    ) as psql:
        psql.stdin.write(_CLEAR)
        psql.stdin.flush()
        with (
            _Program("pg_restore", *options, stdout=psql.stdin) as unpacking,
            archive.open(_DUMP) as dump,
        ):
            shutil.copyfileobj(dump, unpacking.stdin)
        psql.stdin.write(b"COMMIT; ANALYZE;\n")


class _Program:
    """One of PostgreSQL's programs, on our database. Leaving the block waits for it."""

    def __init__(self, name: str, *options: str, stdout: IO[bytes] | int = subprocess.PIPE) -> None:
        database, folders = settings.DATABASES["default"], postgres_folders()
        path = folders[max(folders)] / name if folders else shutil.which(name)
        if path is None:
            raise QuakebookError(
                f"{name} is not installed. On Debian: apt-get install postgresql-client"
            )
        given = {
            "DATABASE": database["NAME"],
            **{key: database[key] for key in ("HOST", "PORT", "USER", "PASSWORD")},
        }
        given |= {
            key.upper(): value
            for key, value in database["OPTIONS"].items()
            if key.startswith("ssl")
        }
        self._name, self._errors = name, tempfile.TemporaryFile()  # noqa: SIM115 - closed on exit
        self._process = subprocess.Popen(
            [path, *options],
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=self._errors,
            env=os.environ | {f"PG{key}": str(value) for key, value in given.items() if value},
        )
        self.stdin = cast(IO[bytes], self._process.stdin)
        self.stdout = cast(IO[bytes], self._process.stdout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(BrokenPipeError):
                pipe.close()
        with self._errors:
            failed = self._process.wait()
            self._errors.seek(0)
            said = self._errors.read().decode(errors="replace").strip()
        # Its own message says more than the broken pipe that it leaves to the others.
        if failed and (error is None or isinstance(error, BrokenPipeError | QuakebookError)):
            raise QuakebookError(f"{self._name} failed, and nothing was changed: {said}") from None
