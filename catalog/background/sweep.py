"""Finds the work that no message announced: raw SQL edits, and whatever Redis or a worker lost."""

import logging
import time

import psycopg
from django.db import DatabaseError, InterfaceError, connection

from catalog.background import notify
from catalog.background.job_kinds import kind_of
from catalog.background.jobs import waiting_jobs
from catalog.background.queues import DATA_SETS, EARTHQUAKES, MATCHES, URGENT
from catalog.background.tallies import fold_tallies
from catalog.background.workers import SWEEP, announce
from catalog.database import execute
from catalog.models import QueuedDeclustering

SWEEP_EVERY_S = 3.0

_log = logging.getLogger("quakebook.sweep")


def sweep() -> None:
    if EARTHQUAKES.holds(URGENT):
        notify.notify_workers(notify.SOLVE_EDITS)
    backlog = DATA_SETS.holds() or MATCHES.holds() or EARTHQUAKES.holds(f"NOT {URGENT}")
    if backlog or QueuedDeclustering.objects.exists():
        notify.notify_workers(notify.WORK_BACKLOG)
    if waiting := waiting_jobs():
        if any(kind_of(job).is_preview for job in waiting):
            notify.notify_workers(notify.RUN_PREVIEWS)
        notify.notify_workers(notify.RUN_JOBS)  # an idle long worker takes previews too
    fold_tallies()


def sweep_for_ever() -> None:
    """Sweeps as soon as a trigger notifies, and every few seconds regardless."""
    notify.broker_answers()  # loads Celery, so that the first message does not wait for that
    announce(SWEEP)
    said = ""
    while True:
        try:
            execute("LISTEN quakebook_work")
            while True:
                sweep()
                said = ""
                for _ in connection.connection.notifies(timeout=SWEEP_EVERY_S, stop_after=1):
                    pass
        except (DatabaseError, InterfaceError, psycopg.Error) as error:
            if (trouble := " ".join(str(error).split())) != said:  # once, however long it lasts
                said = trouble
                _log.warning("Queued work waits, because the database does not answer: %s", said)
            connection.close()
            time.sleep(1)
