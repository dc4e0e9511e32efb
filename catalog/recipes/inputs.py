"""Finds or downloads the files that a recipe names, and checks their sums."""

import glob
import hashlib
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from django.conf import settings

from catalog.downloads import fdsn
from catalog.downloads.http import RetryPolicy, get
from catalog.errors import FileError, QuakebookError
from catalog.formats.io.checksums import sha256_of
from catalog.formats.io.files import open_input
from catalog.formats.located_yaml import Location
from catalog.formats.yaml_problems import Problem
from catalog.management.progress_bars import progress_bar
from catalog.queries.builds import FileEntry
from catalog.recipes.loading import LoadedRecipe, NamedFile, paths_named
from catalog.recipes.problems import RecipeError

_FDSN_PATH = re.compile(r"/event/1(?:/|/query(?:\.\w+)?)?$")
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


class FoundFile(NamedTuple):
    location: Location
    entry: FileEntry  # with its sha256, whether the recipe gives that or not
    path: Path

    @property
    def name(self) -> str:
        return str(self.entry.get("url") or self.path.name)


class Inputs(NamedTuple):
    sources: dict[str, list[FoundFile]]
    regions: list[FoundFile]
    relations: list[FoundFile]

    @property
    def all(self) -> list[FoundFile]:
        of_sources = (each for files in self.sources.values() for each in files)
        return [*of_sources, *self.regions, *self.relations]


def find_inputs(loaded: LoadedRecipe, *, download: bool = True) -> Inputs:
    """Reports all missing and changed files at once, and before anything is downloaded."""
    of_sources = {code: loaded.files_of(code) for code in loaded.recipe.sources}
    groups = [*of_sources.values(), *map(loaded.files_under, ("regions", "intensity_relations"))]
    named = [each for group in groups for each in group]
    found: dict[Location, FoundFile] = {}
    problems: list[Problem] = []
    for output in loaded.outputs():
        try:
            loaded.read_by(output)
        except QuakebookError as error:
            problems.append(loaded.problem(output.location, str(error)))
    for each in sorted(named, key=lambda each: "url" in each.entry):
        if "url" in each.entry and (problems or not download):
            break
        try:
            found[each.location] = _found(each, loaded.folders)
        except QuakebookError as error:
            cause = error.cause if isinstance(error, FileError) else str(error)
            location = (*each.location, "url" if "url" in each.entry else "file")
            problems.append(loaded.problem(location, cause.removeprefix("Nothing was imported: ")))
    if problems:
        raise RecipeError(loaded.path, problems)
    *sources, regions, relations = (
        [found[each.location] for each in group if each.location in found] for group in groups
    )
    return Inputs(dict(zip(of_sources, sources, strict=True)), regions, relations)


def _found(named: NamedFile, folders: tuple[Path, ...]) -> FoundFile:
    location, entry = named
    pinned = entry.get("sha256")
    sums_of = _sums_of_records if location[0] == "sources" else _sums_of_shapes
    if "file" in entry:
        paths = _paths_of(entry, folders, sums_of)
    else:
        paths = [_copy_of(entry["url"])]
        if not (pinned and paths[0].exists() and pinned in sums_of(paths[0])):
            _download(entry["url"], paths[0], float(entry.get("timeout", RetryPolicy.timeout_s)))
    for path in paths:
        sums = sums_of(path)
        if not pinned or pinned in sums:
            return FoundFile(location, entry | {"sha256": sums[-1]}, path)
    raise QuakebookError(
        f"{entry.get('url') or paths[0]} is not the file that the recipe was written for. If you "
        f"want this one, check its options and set sha256 to {sums_of(paths[0])[0]}"
    )


def _paths_of(
    entry: FileEntry, folders: tuple[Path, ...], sums_of: Callable[[Path], list[str]]
) -> list[Path]:
    """A pinned file may also be in a folder below, since an import records only a file's name."""
    name = entry["file"]
    try:
        return paths_named(name, folders)
    except QuakebookError:
        if "sha256" in entry and Path(name).name == name:
            for path in folders[0].rglob(glob.escape(name)):
                if entry["sha256"] in sums_of(path):
                    return [path]
        raise


def _sums_of_records(path: Path) -> list[str]:
    """Of the file's bytes, and last of its unpacked contents, as an import records it."""
    if not (path.is_file() or path.is_dir()):
        raise QuakebookError(f"{path} is a pipe or a device. Save it as a file first")
    with open_input(path) as file:
        is_packed = path.is_file() and file.path != path
        return [sha256_of(path), file.sha256] if is_packed else [file.sha256]


def _sums_of_shapes(path: Path) -> list[str]:
    """Of the file's bytes, and last of a shapefile with the files that belong to it."""
    if not path.is_file():
        raise QuakebookError(f"{path} is not a file")
    if path.suffix.lower() != ".shp":
        return [sha256_of(path)]
    others = (each for each in sorted(path.parent.iterdir()) if each.stem == path.stem)
    parts = [
        sha256_of(path),
        *(sha256_of(p) for p in others if p.suffix.lower() in _SHAPEFILE_PARTS),
    ]
    return [parts[0], hashlib.sha256(" ".join(parts).encode()).hexdigest()]


def _copy_of(address: str) -> Path:
    """Where the latest download is kept. It keeps its name, which can be a region's code."""
    try:
        name = PurePosixPath(unquote(urlsplit(address).path)).name
    except ValueError as error:
        raise QuakebookError(f"this address cannot be used: {error}") from None
    folder = Path(
        settings.HOME.path, "downloads", hashlib.sha256(address.encode()).hexdigest()[:16]
    )
    return folder / (re.sub(r"[^\w.-]", "_", name).strip(".")[-100:] or "download")


def _download(address: str, path: Path, timeout_s: float) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    retries = RetryPolicy(timeout_s)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        service = urlsplit(address).path
        if service.strip("/") and not _FDSN_PATH.search(service):
            get(address, lambda answer: shutil.move(answer, draft), retries)
        else:
            with progress_bar("Downloading", unit=" events") as bar:
                if not fdsn.download(address, draft, retries=retries, progress=bar.update):
                    raise QuakebookError("the service has no events for this query")
        draft.replace(path)
