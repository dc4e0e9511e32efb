"""For commands whose filters can leave out a mainshock, and with it a whole cluster."""

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from catalog.models import Region
from catalog.queries.places.area_filter import parse_area
from catalog.queries.selection import Selection
from catalog.queries.shocks.lost_clusters import lost_by, lost_in_words, with_largest_of
from catalog.wording import counted


def add_cluster_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--keep-clusters",
        action="store_true",
        help="where a mainshock is left out, keep the largest of its dependent shocks that match",
    )


def selected_rows(
    selection: Selection, everything: QuerySet[Any], keep: bool, say: Callable[[str], None]
) -> QuerySet[Any]:
    """Says what the selection loses unseen. With `keep`, each lost cluster keeps one earthquake."""
    chosen, lost = selection.narrow(everything), lost_by(selection, everything)
    if selection.shocks and not everything.exclude(dependence="").exists():
        say("WARNING: No earthquake is marked as a dependent shock. Is the catalog declustered?")
    if left_out := _in_other_regions(selection, everything):
        say(
            f"WARNING: This leaves out {counted(left_out, 'earthquake')} inside the outline of "
            f"{selection.region}, since each earthquake belongs to only one region. For all in "
            f"the outline, use --area region:{selection.region}."
        )
    if not lost:
        return chosen
    if keep:
        say(lost_in_words(lost, kept=True))
        return with_largest_of(lost, chosen, everything)
    say(f"WARNING: {lost_in_words(lost)} To keep one earthquake of each, add --keep-clusters.")
    return chosen


def _in_other_regions(selection: Selection, everything: QuerySet[Any]) -> int:
    """Counts those that a region loses to one that overlaps it, such as an exclusion zone."""
    code = selection.region
    if not (code and Region.objects.filter(code=code).exists()):
        return 0
    others = replace(selection, region="").narrow(everything).exclude(region__in=("", code))
    return others.exclude(mmax_zone=code).filter(parse_area(f"region:{code}").condition()).count()
