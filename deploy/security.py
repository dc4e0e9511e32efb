"""The content security policy, and who a request comes from."""

import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

View = Callable[[HttpRequest], HttpResponse]


def content_security_policy(respond: View) -> View:
    """Nothing loads from another host, except map tiles where an operator has named a server."""
    tiles = re.match(r"https?://[^/]+", settings.QUAKEBOOK_TILE_URL.replace("{s}", "*"))
    policy = "; ".join(
        (
            "default-src 'self'",
            f"img-src 'self' data: {tiles[0] if tiles else ''}".rstrip(),
            # The stock admin, Swagger UI and the plots all set styles inline. Scripts never are.
            "style-src 'self' 'unsafe-inline'",
            "object-src 'none'",
            "base-uri 'none'",
            "form-action 'self'",
            "frame-ancestors 'none'",
        )
    )

    def with_policy(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response.headers.setdefault("Content-Security-Policy", policy)
        return response

    return with_policy


def client_address(request: HttpRequest) -> str:
    """Only the last forwarded address is our own proxy's word; a caller can invent the others."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.QUAKEBOOK_HTTPS else ""
    return forwarded.rpartition(",")[2].strip() or str(request.META.get("REMOTE_ADDR", ""))
