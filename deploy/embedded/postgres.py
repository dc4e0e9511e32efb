"""The private PostgreSQL: created on first use, reachable only through a unix socket."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psycopg

from catalog.errors import QuakebookError
from deploy.embedded.daemons import Daemon, private_folder, reachable, unprivileged
from deploy.embedded.programs import postgres_folders
from deploy.home import Home

USER = DATABASE = "quakebook"
PORT = 5432  # only names the socket file

_ROOM_TO_WORK_MB = 64  # its journal grows 16 MB at a time

_SETTINGS = {
    "listen_addresses": "",
    "port": PORT,
    "shared_buffers": "256MB",
    "work_mem": "16MB",
    "max_wal_size": "2GB",
    "random_page_cost": 1.1,
    "log_checkpoints": "off",
}


def start(home: Home) -> None:
    try:
        _start(home)
    except (QuakebookError, OSError) as error:
        if advice := full_disk_advice(home):
            raise QuakebookError(advice) from error
        raise


def full_disk_advice(home: Home) -> str:
    """Empty while the private database has room."""
    if os.environ.get("DATABASE_URL") or not home.path.exists():
        return ""
    free_mb = shutil.disk_usage(home.path).free // 2**20
    if free_mb >= _ROOM_TO_WORK_MB:
        return ""
    return (
        f"The disk of {home.path} is full, with {free_mb} MB left. Make room and try again; what "
        "was saved is safe. Delete nothing inside its folder postgresql."
    )


def _start(home: Home) -> None:
    daemon = Daemon(home, "postgresql")
    # A server that is on its way down ends while we wait, and is then started afresh.
    if daemon.pid() and daemon.wait_until(lambda: _is_ready(home), patience_s=600):
        return
    data = home.path / "postgresql"
    if not data.exists():
        _create(data)
    sockets = private_folder(home.sockets)
    for stale in (data / "postmaster.pid", sockets / f".s.PGSQL.{PORT}.lock"):
        stale.unlink(missing_ok=True)
    with reachable(private_folder(data)) as (path, descriptors):
        options = [f"--{name}={value}" for name, value in _SETTINGS.items()]
        command = [str(program("postgres", home)), "-D", path, "-k", str(sockets), *options]
        daemon.start(command, keep_open=descriptors)
    if not daemon.wait_until(lambda: _is_ready(home), patience_s=600):
        raise daemon.failure("did not start")


def stop(home: Home) -> bool:
    return Daemon(home, "postgresql").stop(signal.SIGINT)


def program(name: str, home: Home | None = None) -> Path:
    """A program of the PostgreSQL version that made the home's data, or else of the newest."""
    folders = postgres_folders()
    if not folders:
        raise QuakebookError(
            "PostgreSQL with PostGIS is not installed. On Debian or Ubuntu: apt-get install "
            "postgresql postgresql-postgis. Or set DATABASE_URL to use another server."
        )
    stamp = home and home.path / "postgresql" / "PG_VERSION"
    major = int(stamp.read_text()) if stamp and stamp.exists() else max(folders)
    if major not in folders:
        raise QuakebookError(
            f"This catalog was made with PostgreSQL {major}, which is not installed with PostGIS. "
            "Install it; then `quakebook backup` and `restore` can move to a newer version."
        )
    return folders[major] / name


def _create(data: Path) -> None:
    draft = data.with_suffix(".new")  # an interrupted first run leaves no half-made database
    shutil.rmtree(draft, ignore_errors=True)
    locale = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
    with reachable(private_folder(draft)) as (path, descriptors):
        result = subprocess.run(
            [
                program("initdb"),
                "-D",
                path,
                "-U",
                USER,
                "-A",
                "trust",
                "-E",
                "UTF8",
                f"--locale={locale}",
            ],
            capture_output=True,
            text=True,
            pass_fds=descriptors,
            check=False,
            **unprivileged(),
        )
    if result.returncode:
        raise QuakebookError(f"PostgreSQL could not create {data}: {result.stderr.strip()}")
    draft.rename(data)


def _is_ready(home: Home) -> bool:
    try:
        connection = psycopg.connect(
            host=str(home.sockets), port=PORT, user=USER, dbname="postgres", autocommit=True
        )
    except psycopg.OperationalError:
        return False
    with connection:
        if not connection.execute(
            "SELECT FROM pg_database WHERE datname = %s", [DATABASE]
        ).rowcount:
            connection.execute(f"CREATE DATABASE {DATABASE}")
    return True
