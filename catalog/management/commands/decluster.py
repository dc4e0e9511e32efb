from argparse import ArgumentParser
from typing import Any

from catalog.errors import QuakebookError
from catalog.management.base import QuakebookCommand
from catalog.management.imports import finish_recomputing
from catalog.management.selection_options import add_selection_options, selection_from
from catalog.models import Solution
from catalog.queries.analysis.samples import section_dict, settings_from
from catalog.queries.policies import active_policy
from catalog.queries.selection import Selection
from catalog.queries.shocks.lost_clusters import lost_by, lost_in_words
from catalog.rules.policy.declustering import NAMED_METHODS
from catalog.rules.reasons import DEPENDENT
from catalog.services.actions import command_line_actor
from catalog.services.curation.shock_links import decluster, stop_declustering
from catalog.wording import counted


class Command(QuakebookCommand):
    help = (
        "Make the policy find foreshocks and aftershocks, or compare the methods. "
        "A curator's links are kept."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--method",
            choices=NAMED_METHODS,
            default="",
            help="by default that of the policy, or else gardner-knopoff",
        )
        parser.add_argument(
            "--foreshock-fraction",
            type=float,
            metavar="F",
            help="the time window before a mainshock, as a fraction of the window after it",
        )
        parser.add_argument(
            "--clear", action="store_true", help="remove declustering from the policy"
        )
        group = parser.add_argument_group("side by side")
        group.add_argument(
            "--compare",
            nargs="*",
            choices=NAMED_METHODS,
            metavar="METHOD",
            help="show these methods, or all, beside the policy's; it changes nothing",
        )
        group.add_argument(
            "--completeness",
            default="",
            metavar="MW:YEAR,...",
            help="for a and b; by default, found by Stepp's method",
        )
        group.add_argument("--json", action="store_true", help="print the comparison as JSON")
        add_selection_options(parser)

    def handle(
        self, *, method: str, foreshock_fraction: float | None, clear: bool, **options: Any
    ) -> None:
        finish_recomputing()
        selection = selection_from(options)
        if options["compare"] is not None:
            if clear or method or foreshock_fraction is not None or selection.shocks:
                raise QuakebookError(
                    "--compare changes nothing and counts all shocks, so it takes no --method, "
                    "--foreshock-fraction, --clear or --shocks."
                )
            self._compare(selection, options)
        elif selection != Selection() or options["completeness"] or options["json"]:
            raise QuakebookError(
                "The filters, --completeness and --json are for --compare. Declustering takes the "
                "whole catalog: to limit that, give the policy a study area."
            )
        elif clear:
            stop_declustering(actor=command_line_actor())
            finish_recomputing()
            self.stdout.write("The links that declustering made are removed.")
        else:
            self._decluster(method, foreshock_fraction)

    def _decluster(self, method: str, foreshock_fraction: float | None) -> None:
        before = active_policy()
        counts = decluster(
            actor=command_line_actor(),
            method=method,
            foreshock_fraction=foreshock_fraction,
            finish=finish_recomputing,
        )
        version = active_policy()
        rules = version.rules.declustering
        assert rules
        if rules.method != "none":
            self.stdout.write(counts.in_words(rules))
        if rules.source_flags:
            flagged = Solution.objects.filter(dependence=DEPENDENT).count()
            self.stdout.write(f"The sources' flags mark {counted(flagged, 'other earthquake')}.")
        now = "" if version == before else "now "
        self.say(f"The policy, {now}{version}, declusters by {rules.in_words} after every change.")
        if not version.rules.inclusion.exclude_dependents:
            self.say(
                "They are marked, but stay in the catalog. To exclude them, set "
                "inclusion.exclude_dependents in the policy."
            )
        if lost := lost_by(Selection(shocks="independent"), Solution.objects.all()):
            self.say(f"Note: {lost_in_words(lost)} See declustering.keep_clusters in the policy.")

    def _compare(self, selection: Selection, options: dict[str, Any]) -> None:
        from catalog.services.solving.declustering_comparison import compare_methods  # slow to load

        methods = list(dict.fromkeys(options["compare"] or NAMED_METHODS))
        settings = settings_from(options, active_policy().rules)
        sections = compare_methods(selection, settings, methods)
        if options["json"]:
            self.write_json(list(map(section_dict, sections)))
            return
        for section in sections:
            self.stdout.write(f"{section.title}\n  {' '.join(section.sentences)}")
            if section.table.rows:
                self.write_table(section.table.headings, section.table.rows)
            self.stdout.write("")
