from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import yaml

from catalog.errors import QuakebookError
from catalog.formats.io.files import open_input
from catalog.management.base import QuakebookCommand, output_file
from catalog.management.imports import finish_recomputing
from catalog.management.progress_bars import progress_bar
from catalog.models import PolicyVersion
from catalog.queries.matching.rematching import note_on_rematching
from catalog.queries.policies import (
    active_policy,
    checked_policy,
    note_on_sources,
    note_on_update,
    preset_update,
)
from catalog.rules.policy.declustering_edits import with_carried_over
from catalog.rules.policy.schema import preset_document, preset_names
from catalog.services.actions import command_line_actor
from catalog.services.policies import use_policy
from catalog.services.solving.policy_preview import preview_policy
from catalog.wording import listed

_NO_UPDATE = "There is no newer version of the active policy."
_LISTED = 20
_CHANGES = {
    "resized": "change in Mw or sigma",
    "unsized": "lose their Mw",
    "moved": "change in epicenter",
    "deepened": "change in depth",
    "retimed": "change in time",
    "relocated": "change in their relocation from intensities",
    "dependent": "become dependent shocks",
    "independent": "become independent",
    "included": "become included",
    "excluded": "become excluded",
}


class Command(QuakebookCommand):
    help = "List, show, check, preview or activate policies."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "action",
            choices=("list", "show", "check", "preview", "use", "update"),
            nargs="?",
            default="list",
            help="list by default; preview shows what a policy would change; use makes it the "
            "active one; update activates the newer version of the preset that is in use",
        )
        parser.add_argument(
            "which", nargs="?", metavar="POLICY", help="a preset, a file, or a saved NAME@VERSION"
        )
        parser.add_argument("--full", action="store_true", help="show the defaults too")

    def handle(self, *, action: str, which: str | None, full: bool, **_: Any) -> None:
        if action == "list":
            self._list()
        elif action == "update":
            self._update(which)
        elif action == "show":
            _show(_document(which), full)
        else:
            update = preset_update() if action == "preview" and not which else None
            if action == "preview" and not (which or update):
                raise QuakebookError(f"{_NO_UPDATE} Name the policy to preview.")
            document = update.document if update else _document(which)
            if action != "check":
                document = self._with_declustering_kept(document)
            rules = checked_policy(document)
            if note := note_on_sources(rules):
                self.say(f"Note: {note}")
            if action == "check":
                self.stdout.write(f"The policy {rules.name} is valid.")
            elif action == "preview":
                self._preview(document)
            else:
                self._use(document, f"Activated {rules.name}")
            if (update or action == "use") and (note := note_on_update()):
                self.say(note)

    def _with_declustering_kept(self, document: str) -> str:
        active = PolicyVersion.objects.filter(active=True).first()
        kept = with_carried_over(document, active.document) if active else document
        if kept != document:
            self.say(
                "Note: The declustering that `quakebook decluster` set is carried over. "
                "To end it: quakebook decluster --clear"
            )
        return kept

    def _list(self) -> None:
        rows = [
            (
                "*" if each.active else "",
                f"{each.name}@{each.number}",
                f"{each.created_at:%Y-%m-%d}",
                each.created_by,
            )
            for each in PolicyVersion.objects.all()
        ]
        self.write_table(("", "saved", "on", "by"), rows)
        self.stdout.write(f"Presets: {', '.join(preset_names())}")
        if note := note_on_update():
            self.say(note)

    def _preview(self, document: str) -> None:
        with progress_bar("Comparing", unit=" earthquakes") as bar:
            result = preview_policy(document, bar.show)
        self.stdout.write(f"{result['message']} Nothing is saved.")
        for kind, words in _CHANGES.items():
            if count := result["counts"].get(kind):
                self.stdout.write(f"  {count:>7,} {words}")
        if rows := [_row(each) for each in result["rows"][:_LISTED]]:
            self.stdout.write("The largest changes:")
            headings = ("earthquake", "Mw now", "Mw after", "moved (km)", "status", "relocation")
            self.write_table(headings, rows)
        if result["matching_differs"]:
            self.say(
                "Note: This policy matches records by other rules. Those already in the catalog "
                "are regrouped only by `quakebook recompute --rematch`, which is not shown here."
            )

    def _update(self, which: str | None) -> None:
        if which:
            raise QuakebookError(
                f"update is for the active policy, and takes no name. To activate {which}, "
                f"run: quakebook policy use {which}"
            )
        update = preset_update()
        if update is None:
            self.stdout.write(_NO_UPDATE)
            return
        if not update.keeps_edits:
            raise QuakebookError(
                f"{update.notice} To replace them, run: quakebook policy use {update.preset}"
            )
        if update.edited:
            self.say(f"Note: {update.notice}")
        self._use(update.document, f"Activated the newer version of the preset {update.preset}")

    def _use(self, document: str, why: str) -> None:
        before, update = PolicyVersion.objects.filter(active=True).first(), preset_update()
        version = use_policy(document=document, actor=command_line_actor(), why=why)
        finish_recomputing()
        self.stdout.write(f"The active policy is {version}.")
        if before and update and update.edited and document == preset_document(update.preset):
            self.say(
                f"Note: It does not have your edits to {listed(update.edited)}. To go back: "
                f"quakebook policy use {before.name}@{before.number}"
            )
        if note := note_on_rematching():
            self.say(f"Note: {note}")


def _show(document: str, full: bool) -> None:
    complete = checked_policy(document).model_dump(mode="json", exclude_none=True)
    if full:
        document = yaml.safe_dump(complete, sort_keys=False, default_flow_style=None)
    with output_file(None) as output:  # as bytes, so that it can be saved and used again
        output.write(document.removesuffix("\n").encode() + b"\n")


def _row(change: dict[str, Any]) -> tuple[str, ...]:
    before, after = change["before"], change["after"]
    statuses = [each["exclusion_reason"] or "included" for each in (before, after)]
    if len(set(statuses)) == 1:
        statuses = [each["dependence"] or "independent" for each in (before, after)]
    relocation = ""
    if moved := change["relocation"]:
        relocation = f"Mw {_mw(moved['mw_before'])} to {_mw(moved['mw_after'])}, "
        relocation += f"moved {moved['km']:.0f} km"
    return (
        change["label"],
        *(_mw(each["mw"], each["mw_sigma"]) for each in (before, after)),
        f"{change['km']:.0f}" if change["km"] else "",
        " to ".join(statuses) if len(set(statuses)) > 1 else "",
        relocation,
    )


def _mw(mw: float | None, sigma: float | None = None) -> str:
    if mw is None:
        return "none"
    return f"{mw:.2f} ± {sigma:.2f}" if sigma else f"{mw:.2f}"


def _document(which: str | None) -> str:
    if not which:
        return active_policy().document
    if which in preset_names():
        return preset_document(which)
    if Path(which).exists():
        with open_input(Path(which)) as file:
            return "\n".join(text for _, text in file.lines())
    name, _, number = which.partition("@")
    saved = PolicyVersion.objects.filter(name=name)
    if version := (
        saved.filter(number=int(number) if number.isdecimal() else 0) if "@" in which else saved
    ).first():
        return version.document
    raise QuakebookError(
        f"{which!r} is not a file, a saved policy or a preset. The presets are "
        f"{', '.join(preset_names())}."
    )
