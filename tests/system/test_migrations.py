import hashlib
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db.migrations.recorder import MigrationRecorder

from catalog import migrations
from catalog.errors import QuakebookError
from deploy.readiness import ensure_ready

# Databases in use were made by these. Change the schema by a new migration, and list it here.
RELEASED = {
    "0001_functions.py": "9e7e78335f9729b8",
    "0002_schema.py": "b0879b081e0abef2",
}


def test_no_migration_is_missing(db):
    call_command("makemigrations", "--check", "--dry-run")


def test_released_migrations_are_unchanged():
    folder = Path(migrations.__file__).parent
    assert {
        name: hashlib.sha256((folder / name).read_bytes()).hexdigest()[:16] for name in RELEASED
    } == RELEASED


def test_a_database_from_a_later_version_is_refused(db):
    MigrationRecorder.Migration.objects.create(app="catalog", name="9999_later")
    with pytest.raises(QuakebookError, match="later Quakebook"):
        ensure_ready()
