import gc
from collections.abc import Sequence
from typing import Any

from django.apps import AppConfig
from django.contrib import admin
from django.contrib.admin import apps as admin_apps
from django.contrib.admin.checks import check_admin_app, check_dependencies
from django.core import checks
from django.db import connection
from django.db.models.signals import post_migrate


class CatalogConfig(AppConfig):
    name = "catalog"
    default = True

    def ready(self) -> None:
        # Less than OBJECTS_IN_A_BATCH, since a web server's plots leave large cycles behind.
        gc.set_threshold(50_000)
        post_migrate.connect(_create_defaults, sender=self)


class WorkbenchConfig(admin_apps.SimpleAdminConfig):
    """Loads no page at the start. The site does that when its addresses are first needed."""

    default = False
    default_site = "catalog.workbench.Workbench"

    def ready(self) -> None:
        checks.register(check_dependencies, checks.Tags.admin)
        checks.register(_check_pages, checks.Tags.admin)


def _check_pages(app_configs: Any, **_: Any) -> Sequence[checks.CheckMessage]:
    admin.autodiscover()
    return check_admin_app(app_configs)


def _create_defaults(sender: AppConfig, **_: Any) -> None:
    from django.contrib.auth.management import create_permissions
    from django.db.migrations.executor import MigrationExecutor

    from catalog.releases.derived import derive_for_latest
    from catalog.services.policies import ensure_active_policy
    from catalog.services.roles import ensure_roles

    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes("catalog")):
        create_permissions(sender, verbosity=0)
        ensure_roles()
        ensure_active_policy()
        derive_for_latest()
