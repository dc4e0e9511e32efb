"""The five methods of the service, and its errors in the specified form."""

import math
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from lxml import etree

from catalog.api.access import RateLimit
from catalog.api.base import release_headers
from catalog.api.fdsn.errors import VERSION, error_response, service_address
from catalog.api.fdsn.parameters import PARAMETERS, FdsnError, parsed
from catalog.api.fdsn.searching import matching_batches
from catalog.api.http import READING, View, for_reading
from catalog.exports.fdsn_text import FdsnTextWriter
from catalog.exports.formats import TEXT_TYPE
from catalog.exports.quakeml import QuakemlWriter
from catalog.exports.writer import Writer
from catalog.releases.versions import (
    LATEST,
    NoSuchRelease,
    ReleasedCatalog,
    all_releases,
    latest_release,
    release_named,
)

_LONGEST_ADDRESS = 2000
_XML = "application/xml"
_WADL = "{http://wadl.dev.java.net/2009/02}"


def _method(view: Callable[[HttpRequest], HttpResponseBase]) -> View:
    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponseBase:
        limit: Any = RateLimit()
        if request.method not in READING:
            return error_response(request, 405, "The service only reads.", Allow=", ".join(READING))
        if not limit.allow_request(request, None):
            wait = {"Retry-After": str(math.ceil(limit.wait() or 60))}
            return error_response(request, 429, f"The limit is {limit.rate}.", **wait)
        if len(request.build_absolute_uri()) > _LONGEST_ADDRESS:
            return error_response(request, 414, f"The limit is {_LONGEST_ADDRESS} bytes.")
        try:
            return view(request)
        except FdsnError as refusal:
            return error_response(request, refusal.status, str(refusal))

    return for_reading(guarded)


@_method
def query(request: HttpRequest) -> HttpResponseBase:
    given = parsed(request.GET)
    try:
        version = ReleasedCatalog(release_named(given.get("catalog", LATEST)))
    except NoSuchRelease as error:
        if "catalog" in given:
            raise FdsnError(400, f"catalog: {error}") from None
        return _no_data(given, str(error))
    batches = matching_batches(version, given)
    if batches is None:
        return _no_data(given, "No event matches.")
    writer: Writer = FdsnTextWriter(version.name)
    if is_xml := given["format"] == "xml":
        writer = QuakemlWriter(
            all_origins=given["includeallorigins"], all_magnitudes=given["includeallmagnitudes"]
        )
    return StreamingHttpResponse(
        version.in_chunks(batches, writer),
        content_type=_XML if is_xml else TEXT_TYPE,
        headers=release_headers(version),
    )


@_method
def version(request: HttpRequest) -> HttpResponse:
    return HttpResponse(VERSION, content_type=TEXT_TYPE)


@_method
def catalogs(request: HttpRequest) -> HttpResponse:
    names = all_releases().filter(withdrawn_at=None).values_list("name", flat=True)
    return _listing("Catalog", names)


@_method
def contributors(request: HttpRequest) -> HttpResponse:
    release = latest_release()
    sources = release.context["sources"] if release else ()
    return _listing("Contributor", (each["code"] for each in sources))


@_method
def wadl(request: HttpRequest) -> HttpResponse:
    def add(parent: Any, tag: str, /, **attributes: str) -> Any:
        return etree.SubElement(parent, _WADL + tag, attributes)

    namespaces: Any = {None: _WADL[1:-1], "xs": "http://www.w3.org/2001/XMLSchema"}
    root = etree.Element(_WADL + "application", nsmap=namespaces)
    add(root, "doc", title="Limits").text = (
        f"A request gives at most {settings.QUAKEBOOK_FDSN_LIMIT} events. Earthquakes that are "
        "excluded, are BC or have no epicenter are not served here; /api/v1/ has them."
    )
    resources = add(root, "resources", base=service_address(request))
    method = add(add(resources, "resource", path="query"), "method", name="GET", id="query")
    asked = add(method, "request")
    for each in PARAMETERS:
        default = {"default": each.default} if each.default else {}
        element = add(
            asked, "param", name=each.name, style="query", type=f"xs:{each.type}", **default
        )
        add(element, "doc", title=each.meaning)
        for option in each.options:
            add(element, "option", value=option)
    for status, media_types in (
        ("200", (_XML, "text/plain")),
        ("204 400 404 413 414 429 503", ("text/plain",)),
    ):
        response = add(method, "response", status=status)
        for media_type in media_types:
            add(response, "representation", mediaType=media_type)
    for path in ("catalogs", "contributors", "version", "application.wadl"):
        method = add(add(resources, "resource", path=path), "method", name="GET")
        media_type = "text/plain" if path == "version" else _XML
        add(add(method, "response", status="200"), "representation", mediaType=media_type)
    return _xml(root)


@_method
def usage(request: HttpRequest) -> HttpResponse:
    context = {"parameters": PARAMETERS, "limit": settings.QUAKEBOOK_FDSN_LIMIT}
    return render(request, "public/fdsn.html", context)


@_method
def nothing(request: HttpRequest) -> HttpResponse:
    """Clients ask for the dataselect and station services too, and expect 404."""
    raise FdsnError(404, "There is no such service or method here.")


def _no_data(given: dict[str, Any], why: str) -> HttpResponse:
    if given["nodata"] == 404:
        raise FdsnError(404, why)
    return HttpResponse(status=204)


def _listing(tag: str, names: Iterable[str]) -> HttpResponse:
    root = etree.Element(f"{tag}s")
    for name in names:
        etree.SubElement(root, tag).text = name
    return _xml(root)


def _xml(root: Any) -> HttpResponse:
    text = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    return HttpResponse(text, content_type=_XML)
