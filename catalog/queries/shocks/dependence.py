"""Reads who says that an earthquake is a foreshock, an aftershock or independent."""

from collections.abc import Mapping
from typing import NamedTuple

from django.db.models import QuerySet

from catalog.models import Earthquake, FoundShock, ShockLink
from catalog.models.earthquakes import public_id
from catalog.queries.policies import active_policy
from catalog.rules.dependence import Finding, dependence_by_flag, grounds_of
from catalog.rules.evidence import Dependence, Evidence
from catalog.rules.policy.declustering import Declustering
from catalog.rules.policy.schema import Policy
from catalog.rules.reasons import OUTSIDE_REASONS


class ShownLink(NamedTuple):
    kind: str
    mainshock: Earthquake | None
    according_to: str
    note: str
    decided_by: str = ""  # of a stored link, which a curator can remove


def links_of_earthquake(earthquake: Earthquake) -> list[ShownLink]:
    """All that is said about it, in order of priority."""
    rules = active_policy().rules.declustering
    stored = _links_in_use(rules).filter(earthquake=earthquake).order_by("decided_by")
    shown = [
        ShownLink(
            each.kind,
            each.mainshock,
            str(each.source or each.get_decided_by_display()),
            each.note,
            each.decided_by,
        )
        for each in stored.select_related("mainshock__label", "source")
    ]
    if rules and (found := FoundShock.objects.filter(pk=earthquake.pk).first()):
        link = _dependence(Finding._make(map(found.serializable_value, Finding._fields)), rules)
        shown.append(ShownLink(link.kind, found.mainshock, link.decided_by, link.grounds))
    return shown


def dependents_of(earthquake: Earthquake) -> QuerySet[Earthquake]:
    linked = _links_in_use(active_policy().rules.declustering).filter(mainshock=earthquake)
    found = FoundShock.objects.filter(mainshock=earthquake)
    ids = linked.values("earthquake").union(found.values("earthquake"))
    return Earthquake.objects.filter(pk__in=ids, solution__mainshock=earthquake.public_id)


def add_dependence(
    found: Mapping[int, Evidence],
    policy: Policy,
    findings: Mapping[int, Finding] | None,
    with_links: list[int],
) -> None:
    """Priority: a curator's link, a source's link, the policy's declustering, a source's flag."""
    if rules := policy.declustering:
        if findings is None:
            rows = FoundShock.objects.filter(pk__any=list(found)).values_list(
                "pk", *Finding._fields
            )
            findings = {pk: Finding._make(row) for pk, *row in rows}
        for pk, evidence in found.items():
            finding = findings.get(pk)
            evidence.dependence = (
                _dependence(finding, rules) if finding else dependence_by_flag(evidence, rules)
            )
    if not with_links:
        return
    links = _links_in_use(policy.declustering).filter(earthquake_id__any=with_links)
    stored = links.values_list(
        *("decided_by", "earthquake", "kind", "mainshock", "source__code"),
        "mainshock__solution__exclusion_reason",
    )
    deciders = dict(ShockLink.DecidedBy.choices)
    # The highest priority is applied last.
    for decided_by, earthquake, kind, mainshock, source, reason in sorted(
        stored, key=lambda link: -list(deciders).index(link[0])
    ):
        evidence, who = found[earthquake], source or str(deciders[decided_by])
        evidence.independent_by = "" if mainshock else who
        evidence.dependence = (
            Dependence(kind, public_id(mainshock), who, reason in OUTSIDE_REASONS)
            if mainshock
            else None
        )


def _links_in_use(rules: Declustering | None) -> QuerySet[ShockLink]:
    """A policy that declusters replaces the stored links of the windows."""
    links = ShockLink.objects.all()
    return links.exclude(decided_by=ShockLink.DecidedBy.WINDOWS) if rules else links


def _dependence(finding: Finding, rules: Declustering) -> Dependence:
    return Dependence(
        finding.kind,
        public_id(finding.mainshock),
        rules.in_words,
        by_policy=True,
        grounds=grounds_of(finding, public_id(finding.neighbour)),
    )
