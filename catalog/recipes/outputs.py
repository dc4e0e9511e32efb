"""Writes a recipe's exports, statistics and release. Files are drafts until it is saved."""

import filecmp
import io
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings

from catalog.database import execute
from catalog.errors import QuakebookError
from catalog.management.progress_bars import progress_bar
from catalog.models import Action, ShockLink
from catalog.models.agency import PUBLISHERS_MODELS
from catalog.queries.policies import active_policy
from catalog.recipes.command_options import command_named, parsed
from catalog.recipes.ledger import Ledger
from catalog.recipes.loading import LoadedRecipe
from catalog.recipes.problems import in_recipe_words
from catalog.recipes.schema import Release
from catalog.releases.checks import checks_before_release
from catalog.releases.publishing import make_release
from catalog.releases.storage import folder_of
from catalog.releases.versions import all_releases
from catalog.services.actions import Actor

_SUMMARY = "summary.txt"


def default_folder() -> Path:
    return Path(settings.HOME.path, "outputs")


@contextmanager
def drafts_for(folder: Path | None) -> Iterator[Path]:
    """A folder on the same disk as `folder`, or anywhere if there is none. One build at a time."""
    if folder is None:
        with tempfile.TemporaryDirectory(prefix="quakebook-") as temporary:
            yield Path(temporary)
        return
    drafts = folder / f".building-{settings.HOME.tag}"
    was_there = folder.exists()
    shutil.rmtree(drafts, ignore_errors=True)  # a killed build's
    try:
        drafts.mkdir(parents=True)
    except OSError as error:
        raise QuakebookError(f"Cannot write in {folder}: {error.strerror}. See --output.") from None
    try:
        yield drafts
    finally:
        shutil.rmtree(drafts, ignore_errors=True)
        if not was_there:
            with suppress(OSError):  # it is not empty
                folder.rmdir()


def check_declustering(loaded: LoadedRecipe, ledger: Ledger) -> None:
    """An output of mainshocks must not hold every earthquake because nothing marks the others."""
    if active_policy().rules.declustering:
        return
    for output in loaded.outputs():
        if not output.options.get("shocks"):
            continue
        if ShockLink.objects.exists():
            ledger.warnings.append(
                f"The policy has no declustering, so {output.name} takes its dependent shocks "
                "only from the links that are stored."
            )
            continue
        with loaded.at(*output.location, "shocks"):
            raise QuakebookError(
                "the policy has no declustering, so no shock would be dependent. Add "
                "“declustering: {method: gardner-knopoff}” or another method to it, or remove this"
            )


def draft_outputs(loaded: LoadedRecipe, drafts: Path) -> dict[str, list[str]]:
    """Returns what each output's command had to say, by the output's name."""
    notes = {}
    for output in loaded.outputs():
        draft = drafts / output.name
        draft.parent.mkdir(parents=True, exist_ok=True)
        printed, said = io.StringIO(), io.StringIO()
        with loaded.at(*output.location):
            given = output.options | loaded.read_by(output)
            options = parsed(output.command, given, f"--output={draft}")
            command_named(output.command).execute(**options, stdout=printed, stderr=said)
        if draft.is_dir():
            (draft / _SUMMARY).write_text(printed.getvalue(), "utf-8")
        notes[output.name] = said.getvalue().splitlines()
    return notes


def files_in(drafts: Path) -> list[str]:
    return sorted(
        each.relative_to(drafts).as_posix() for each in drafts.rglob("*") if each.is_file()
    )


def check_targets(names: list[str], folder: Path, inputs: list[Path]) -> None:
    """Finds what would stop a file from taking its place, while the build can still be undone."""
    read = [each.resolve() for each in inputs]
    for name in names:
        target = folder / name
        if any(target.resolve().is_relative_to(each) for each in read):
            raise QuakebookError(f"{target} would overwrite or join what the recipe reads.")
        if target.is_dir():
            raise QuakebookError(f"Cannot write {target}: it is a folder.")
        parent = next(each for each in target.parents if each.exists())
        try:
            tempfile.TemporaryFile(dir=parent).close()
        except OSError as error:
            raise QuakebookError(f"Cannot write {target}: {error.strerror}.") from None


def account_of(notes: dict[str, list[str]], drafts: Path, folder: Path, verb: str) -> list[str]:
    lines = []
    for name, said in notes.items():
        own = [each for each in files_in(drafts) if Path(each).is_relative_to(name)]
        if all(_is_same(drafts / each, folder / each) for each in own):
            warnings = (f"  {in_recipe_words(each)}" for each in said if each.startswith("WARNING"))
            lines += [f"{folder / name}: unchanged.", *warnings]
        else:
            lines += [f"{folder / name}: {verb}.", *(f"  {in_recipe_words(each)}" for each in said)]
    return lines


def put_in_place(drafts: Path, folder: Path) -> None:
    for name in files_in(drafts):
        if not _is_same(drafts / name, folder / name):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (drafts / name).replace(folder / name)


def publish(wanted: Release, ledger: Ledger, actor: Actor, *, dry_run: bool) -> None:
    if release := all_releases().filter(name__iexact=wanted.name).first():
        ledger.lines.append(f"Release {release}: published before.")
        since = Action.objects.filter(at__gt=release.created_at)
        if since.exclude(changes__model__in=PUBLISHERS_MODELS).exists():
            ledger.warnings.append(
                f"The catalog has changed since the release {release}, and a release never "
                "changes. To publish the changes, give the release another name in the recipe."
            )
        return
    notes = [f"  Note: {sentence}" for sentence in checks_before_release()]
    if dry_run:
        ledger.lines += [f"Release {wanted.name}: would be published.", *notes]
        return
    # A release needs one state of the catalog, and this transaction sees each edit that commits.
    execute("LOCK TABLE catalog_change IN SHARE ROW EXCLUSIVE MODE")
    with progress_bar("Releasing", bar_format="{l_bar}{bar}| {remaining} left") as bar:
        release = make_release(
            name=wanted.name,
            actor=actor,
            notes=wanted.notes,
            progress=bar.show,
        )
    ledger.lines += [f"Release {release}: published in {folder_of(release)}.", *notes]


def _is_same(draft: Path, target: Path) -> bool:
    return target.is_file() and filecmp.cmp(draft, target, shallow=False)
