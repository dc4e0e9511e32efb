"""Writes the recipe that builds the catalog as it is now, from the files that it rests on."""

import hashlib
import textwrap
from pathlib import PurePath
from typing import Any, NamedTuple

import orjson
import yaml
from django.apps import apps
from django.db.models import Count, OuterRef, Subquery

from catalog.formats.catalogs import FORMATS
from catalog.formats.intensities import INTENSITY_FORMATS
from catalog.models import Action, Change, Import, Source, StoredRelation
from catalog.models.agency import PUBLISHERS_MODELS
from catalog.queries.builds import (
    BuildState,
    FileEntry,
    HeldFile,
    files_key,
    held_files,
    last_build_state,
    region_digests,
)
from catalog.queries.policies import active_policy
from catalog.releases.context import regions_geojson
from catalog.wording import visible

RECIPE, REGIONS = "recipe.yaml", "regions.geojson"

_DESCRIPTION = (
    *("name", "citation", "licence", "website", "known_as", "kind", "first_year", "last_year"),
    *("smallest_magnitude", "max_depth_km", "area", "regions", "fully_imported"),
)
_FIRST_KEYS = ("file", "url", "folder", "sha256", "holds")
_IN_A_RECIPE = ("source", "policyversion", "region", "storedrelation")
_WIDTH = 100


class CatalogRecipe(NamedTuple):
    text: str
    companions: dict[str, bytes]  # files that it names and that only the catalog has, by name
    gaps: list[str]  # what the catalog has and the recipe cannot hold


def catalog_recipe(prefix: str = "") -> CatalogRecipe:
    """The companions' names start with `prefix`."""
    state = last_build_state()
    gaps: list[str] = []
    companions: dict[str, bytes] = {}

    def companion(name: str, content: bytes) -> FileEntry:
        companions[prefix + name] = content
        return {"file": prefix + name, "sha256": hashlib.sha256(content).hexdigest()}

    digests = region_digests()
    if digests == state["region_digests"]:
        regions = list(map(_in_order, state["region_files"]))
    else:
        regions = [companion(REGIONS, regions_geojson()) | {"crust": "none"}] if digests else []
    inputs = {
        "format": 1,
        "name": state["name"],
        "description": state["description"],
        "sources": _sources(state, gaps),
        "regions": regions,
        "intensity_relations": [
            companion(f"relation-{each.name}.json", orjson.dumps(each.document) + b"\n")
            for each in StoredRelation.objects.all()
        ],
    }
    outputs = {
        kind: list(map(_in_order, each)) for kind, each in sorted(state["outputs"].items()) if each
    }
    gaps += _curators_work()
    parts = [
        _comment(gaps),
        *(_dumped({key: value}) for key, value in inputs.items() if value),
        _policy(active_policy().document),
        _dumped({"outputs": outputs}) if outputs else "",
    ]
    return CatalogRecipe("".join(parts), companions, gaps)


def _sources(state: BuildState, gaps: list[str]) -> dict[str, dict[str, Any]]:
    held, sources = held_files(state), {}
    # In the order of arrival, in which a new catalog numbers its earthquakes.
    first_import = Import.objects.filter(source=OuterRef("pk")).order_by("id").values("id")[:1]
    for source in Source.objects.order_by(Subquery(first_import).asc(), "code"):
        files = _files(source.code, held.get(source.code, []), gaps)
        has_left = source.code in state["held"] and files_key(source.code) not in state["asked"]
        if has_left and not files:
            continue
        values = {name: getattr(source, name) for name in _DESCRIPTION}
        values |= files[0] if len(files) == 1 else {"files": files}
        sources[source.code] = {
            key: each
            for key, each in values.items()
            if each not in ("", None, []) and each is not False
        }
    return sources


def _files(code: str, held: list[HeldFile], gaps: list[str]) -> list[FileEntry]:
    files: list[FileEntry] = []
    for _, entry, is_by_hand in held:
        name = entry.get("url") or entry["file"]
        if entry.get("format", "table") not in FORMATS | INTENSITY_FORMATS:
            gaps.append(f"What {code} got from {name} came from no file that a recipe can read.")
            continue
        if is_by_hand and entry.get("complete_edition") and not entry.get("skip_bad"):
            files = [each for each in files if "holds" in each]
        earlier = [each for each in files if (each.get("url") or each["file"]) == name]
        if any(each["sha256"] != entry["sha256"] for each in earlier):
            files = [each for each in files if each not in earlier]
            gaps.append(
                f"{code} has had several editions of {name}. Only the last is named, so records "
                "that only an earlier one had will be missing."
            )
        files.append(_in_order(entry))
    return files


def _in_order(entry: FileEntry) -> FileEntry:
    """Also without the folders of this machine, since a release is public."""
    keys = [key for key in _FIRST_KEYS if key in entry] + sorted(entry.keys() - set(_FIRST_KEYS))
    ordered = {key: entry[key] for key in keys}
    path = PurePath(entry.get("file", ""))
    if path.is_absolute() or str(path).startswith("~"):
        ordered["file"] = path.name
    return ordered


def _curators_work() -> list[str]:
    actions = Action.objects.exclude(kind__in=(Action.Kind.IMPORT, Action.Kind.REVERT))
    changes = Change.objects.filter(action__in=actions.filter(reverted_by=None))
    counts = (
        changes.exclude(model__in=(*_IN_A_RECIPE, *PUBLISHERS_MODELS))
        .values_list("model")
        .annotate(rows=Count("row_id", distinct=True))
        .order_by("model")
    )
    listed = ", ".join(
        f"{apps.get_model('catalog', model)._meta.verbose_name_plural} ({rows:,})"
        for model, rows in counts
    )
    return [f"Curators have edited {listed}. A backup keeps that work."] if listed else []


def _comment(gaps: list[str]) -> str:
    lines = ["# Build it with: quakebook build RECIPE --data FOLDER"]
    if gaps:
        lines.append("# A recipe cannot hold all of this catalog, so a new build will differ:")
    for gap in gaps:
        lines += textwrap.wrap(
            visible(gap), _WIDTH, initial_indent="# - ", subsequent_indent="#   "
        )
    return "\n".join(lines) + "\n"


def _policy(document: str) -> str:
    """As it was written, with its comments, if that can stand inside another document."""
    written = "policy:\n" + textwrap.indent(document.strip() + "\n", "  ")
    rules = {"policy": yaml.safe_load(document)}
    try:
        return written if yaml.safe_load(written) == rules else _dumped(rules)
    except yaml.YAMLError:
        return _dumped(rules)


def _dumped(value: object) -> str:
    return yaml.safe_dump(value, sort_keys=False, allow_unicode=True, width=_WIDTH)
