"""The Celery app and its tasks, which are thin and safe to deliver twice."""

import gc
import os
import sys
import warnings

from celery import Celery
from celery.exceptions import SecurityWarning
from celery.signals import celeryd_after_setup, worker_process_init
from celery.utils.log import current_process_index

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "deploy.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

# Celery warns that a message could run code as root. Our messages are JSON with no arguments.
warnings.simplefilter("ignore", SecurityWarning)

# Celery puts the current folder first on the path, where a user's catalog.py would hide ours.
_path = list(sys.path)
app = Celery("quakebook")
sys.path[:] = _path
app.config_from_object("django.conf:settings", namespace="CELERY")
app.conf.update(
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    worker_max_memory_per_child=700_000,  # kB
    db_reuse_max=1000,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    worker_cancel_long_running_tasks_on_connection_loss=False,
)


@celeryd_after_setup.connect
def _load_before_forking(**_: object) -> None:
    """The processes then share what they all need, and the first task does not wait for it."""
    import tasks.job_runners  # noqa: F401
    from catalog.background.notify import producer_app
    from catalog.background.parts.software import software_digest
    from catalog.batching import OBJECTS_IN_A_BATCH
    from catalog.geography.loading import load_for_solving
    from catalog.rules.policy.schema import DEFAULT_PRESET, preset

    software_digest()  # now, since an upgrade may replace the files while this worker runs
    load_for_solving()
    preset(DEFAULT_PRESET)  # builds the validator of every policy
    producer_app()
    gc.freeze()
    gc.set_threshold(OBJECTS_IN_A_BATCH)


@worker_process_init.connect
def _announce(**_: object) -> None:
    from catalog.background.workers import announce
    from tasks.workers import preview_processes

    for queue in app.amqp.queues.consume_from:
        if current_process_index(base=0) >= preview_processes(queue):
            announce(queue)


@app.task(name="quakebook.solve_edits")
def solve_edits() -> None:
    from catalog.services.solving.solutions import solve_edits

    solve_edits()


@app.task(name="quakebook.work_backlog")
def work_backlog() -> None:
    from catalog.services.solving.solutions import work_backlog

    work_backlog()


@app.task(name="quakebook.run_jobs")
def run_jobs() -> None:
    from tasks.job_runners import run_jobs

    run_jobs()


@app.task(name="quakebook.do_parts")
def do_parts() -> None:
    from tasks.job_runners import do_parts

    do_parts()


@app.task(name="quakebook.run_previews")
def run_previews() -> None:
    from tasks.job_runners import run_jobs

    run_jobs(only_previews=True)
