"""What a visitor and the log are told while the database is down or its disk is full."""

import logging

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from deploy.embedded.postgres import full_disk_advice

_RETRY_AFTER_S = 10

_log = logging.getLogger("quakebook.web")


def database_trouble(error: Exception) -> str:
    """For the operator. A full disk often shows only as a lost connection."""
    said = f"The database reported: {' '.join(str(error).split())}"
    return "\n".join(filter(None, (full_disk_advice(settings.HOME), said)))


class OutageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        trouble = database_trouble(error)
        _log.error("%s %s failed. %s", request.method, request.path, trouble.replace("\n", " "))
        full = "No space left" in trouble or full_disk_advice(settings.HOME)
        cause = "The database's disk is full." if full else "The database is not answering."
        response: HttpResponse
        if request.path.startswith("/api/"):
            response = JsonResponse({"detail": cause})
        else:
            # Without the request, whose user would be looked up in the database.
            saving = request.method == "POST"
            context = {"title": settings.QUAKEBOOK_TITLE, "cause": cause, "saving": saving}
            response = HttpResponse(render_to_string("503.html", context))
        response.status_code = 503
        response.headers["Retry-After"] = _RETRY_AFTER_S
        return response
