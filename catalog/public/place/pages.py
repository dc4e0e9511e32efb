"""The page of a place, with its plot and map, and the search for a place."""

from collections.abc import Sequence
from http import HTTPStatus
from typing import NamedTuple

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from catalog.exports.entries import time_of
from catalog.geography.localities import SAME_PLACE_KM, locality_at
from catalog.models import Release
from catalog.public import maps
from catalog.public.citing import site_address
from catalog.public.earthquake.headings import title_of
from catalog.public.frame import page_url, release_page
from catalog.public.paging import Part, part_of
from catalog.public.place.download import history_csv
from catalog.public.place.history import FeltHistory, felt_history
from catalog.public.svg_responses import svg_response
from catalog.releases.citing.citations import page_citation
from catalog.releases.citing.credit import credited_sources
from catalog.releases.places import Place, Places
from catalog.rules.explanation import place_text
from catalog.times import DAY_S, YEAR_DAYS

EARTHQUAKES_IN_A_PART = 300
MOST_FOUND = 50
_MOST_NEIGHBOURS = 12
_YEAR_S = YEAR_DAYS * DAY_S


class Listed(NamedTuple):
    place: Place
    whereabouts: str  # by the bundled gazetteer, to tell namesakes apart


@release_page
def places(request: HttpRequest, release: Release) -> HttpResponse:
    typed, index = request.GET.get("q", "").replace("\0", " ").strip(), Places(release)
    found = index.search(typed, MOST_FOUND + 1) if typed else index.most_reported
    context = {
        "release": release,
        "typed": typed,
        "found": _listed(found[:MOST_FOUND]),
        "has_more": len(found) > MOST_FOUND,
    }
    return render(request, "public/place/search.html", context)


@release_page
def place(request: HttpRequest, release: Release, place: str) -> HttpResponse:
    index, asked = Places(release), locality_at(place)
    found = index.of(asked)
    namesakes = [each for each in index.called(asked.key, _MOST_NEIGHBOURS + 2) if each != found]
    if found is None:
        others = {"release": release, "asked": asked, "found": _listed(namesakes)}
        return render(request, "public/place/missing.html", others, status=HTTPStatus.NOT_FOUND)
    address = page_url("place", found.locality.address, release=release)
    if place != found.locality.address:
        return redirect(address)
    part, history = _history(request, release, index, found)
    position = place_text(*found.locality.position or (None, None)) or "position unknown"
    title = f"Earthquakes felt at {found.name or 'an unnamed place'} ({position})"
    cited_address, neighbours = site_address(request) + address, index.near(found)
    codes = {each.source for each in history.points}
    sources = [each for each in credited_sources(release) if each.code in codes]
    context = {
        "release": release,
        "title": title,
        "address": cited_address,
        "citation": page_citation(release, slugify(place), title, cited_address),
        "listed": _listed([found])[0],
        "part": part,
        "history": history,
        "sources": sources,
        "source_names": {each.code: each.name for each in sources},
        "spellings": sorted({each.place for each in history.points} - {found.name, ""}),
        "same_place_km": SAME_PLACE_KM,
        "neighbours": neighbours[:_MOST_NEIGHBOURS],
        "neighbour_count": len(neighbours),
        "namesakes": _listed(namesakes[:_MOST_NEIGHBOURS]),
        "has_more_namesakes": len(namesakes) > _MOST_NEIGHBOURS,
    }
    return render(request, "public/place/page.html", context)


@release_page
def history_plot(request: HttpRequest, release: Release, place: str) -> HttpResponse:
    from catalog.plots.felt_history import Shaking, felt_history_figure  # slow to load

    shakings = []
    _, history = _history(request, release, *_found(release, place))
    for effect in history.effects:
        if time := time_of(effect.earthquake):
            # There is no year 0, so 1 BC is drawn from -1.
            year = 1970 + sum(time.span()) / 2 / _YEAR_S - (time.year < 0)
            is_excluded = bool(effect.earthquake["exclusion_reason"])
            shakings.append(Shaking(year, effect.reports[0].value, is_excluded))
    return svg_response(felt_history_figure(shakings, narrow="narrow" in request.GET))


@release_page
def download(request: HttpRequest, release: Release, place: str) -> StreamingHttpResponse:
    index, found = _found(release, place)
    name = f"{found.locality.address}-{release}.csv"
    return StreamingHttpResponse(
        history_csv(release, index.reports_at(found)),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, name)},
    )


@release_page
def map_data(request: HttpRequest, release: Release, place: str) -> JsonResponse:
    return JsonResponse(maps.collection(_features(request, release, place)))


@release_page
def still_map(request: HttpRequest, release: Release, place: str) -> HttpResponse:
    from catalog.plots.still_map import still_map_figure  # slow to load

    return svg_response(still_map_figure(_features(request, release, place)))


def _history(
    request: HttpRequest, release: Release, index: Places, found: Place
) -> tuple[Part, FeltHistory]:
    """A long history comes in parts, with the most strongly felt earthquakes in the first."""
    reports = list(index.reports_at(found).items())
    part = part_of(request, reports, "earthquakes", EARTHQUAKES_IN_A_PART)
    return part, felt_history(release, dict(part.page.object_list))


def _found(release: Release, address: str) -> tuple[Places, Place]:
    index = Places(release)
    found = index.of(locality_at(address))
    if found is None:
        raise Http404(f"Release {release} has no felt report from this place.")
    return index, found


def _features(request: HttpRequest, release: Release, address: str) -> list[maps.Feature]:
    index, found = _found(release, address)
    _, history = _history(request, release, index, found)
    features = [
        maps.point(
            entry["latitude"],
            entry["longitude"],
            role="earthquake",
            mw=entry["mw"],
            label=title_of(entry),
            text=f"Intensity here: {effect.reports[0].symbol.text}",
            unused=bool(entry["exclusion_reason"]),
            url=page_url("earthquake", entry["id"], release=release),
        )
        for effect in history.felt
        if (entry := effect.earthquake)["latitude"] is not None
    ]
    if position := found.locality.position:
        label = found.name or "The place"
        features.append(maps.point(*position, role="epicenter", series="place", label=label))
    return features


def _listed(some: Sequence[Place]) -> list[Listed]:
    from catalog.geography.place_names import describe  # slow to load

    positions = {each: at for each in some if (at := each.locality.position)}
    described = describe(*zip(*positions.values(), strict=True)) if positions else []
    whereabouts = {each: told.place for each, told in zip(positions, described, strict=True)}
    return [Listed(each, whereabouts.get(each, "")) for each in some]
