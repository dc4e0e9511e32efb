"""The active policy, and checks of a policy against this catalog."""

from catalog.errors import QuakebookError
from catalog.models import PolicyVersion, Region, Source, SourceRecord
from catalog.rules.policy.intensity import BY_SETTING
from catalog.rules.policy.preset_updates import PresetUpdate, update_for
from catalog.rules.policy.schema import (
    DEFAULT_PRESET,
    Policy,
    PolicyError,
    parse_policy,
    preset,
    preset_names,
)
from catalog.wording import listed


def active_policy() -> PolicyVersion:
    version = PolicyVersion.objects.filter(active=True).first()
    if version is None:
        raise QuakebookError(f"No policy is active. Run: quakebook policy use {DEFAULT_PRESET}")
    return version


def preset_update() -> PresetUpdate | None:
    """The newer version of the preset that the active policy comes from, if there is one."""
    version = PolicyVersion.objects.filter(active=True).first()
    return update_for(version.document) if version else None


def note_on_update() -> str:
    """For the command line."""
    update = preset_update()
    if update is None:
        return ""
    adopt = "update" if update.keeps_edits else f"use {update.preset}"
    return (
        f"Note: {update.notice} Nothing changes until you adopt it.\n"
        "  To see what would change:  quakebook policy preview\n"
        f"  To adopt it:               quakebook policy {adopt}"
    )


def checked_policy(document: str) -> Policy:
    """Parses the policy, and checks that this catalog has its intensity relation."""
    from catalog.queries.relations import relation_named  # loads all of `intensity`

    policy = parse_policy(document)
    try:
        if policy.intensity.relation != BY_SETTING:
            relation_named(policy.intensity.relation)
    except QuakebookError as error:
        raise PolicyError.in_text(document, [(("intensity", "relation"), str(error))]) from None
    return policy


def note_on_sources(policy: Policy) -> str:
    """Names the codes that may be mistyped: no source here has them, and no preset uses them.

    Also what else would have no effect: `source_flags` whose records have no flags, regions that
    the catalog lacks, and the settings of another method of declustering.
    """
    known = {code for row in Source.objects.values_list("code", "known_as") for code in row}
    known = known.union(*(preset(name).source_codes for name in preset_names()))
    folded = set(map(str.casefold, known))
    unknown = sorted(code for code in policy.source_codes if code.casefold() not in folded)
    notes = []
    if unknown:
        notes.append(f"The policy names sources that this catalog lacks: {', '.join(unknown)}.")
    if unmarked := _without_flags(policy):
        notes.append(
            f"The policy uses the flags of {listed(unmarked)}, but no record there has one. Import "
            "it with the column named, as in --column independent=HEADING."
        )
    if regions := _unknown_regions(policy):
        notes.append(
            f"No region has the code {listed(regions, 'or')}, so the policy's rules for it accept "
            "nothing. A rule needs a region's own code, not its group or its file's name."
        )
    if unused := _unused_settings(policy):
        notes.append(unused)
    return " ".join(notes)


def _unknown_regions(policy: Policy) -> list[str]:
    known = set(Region.objects.values_list("code", flat=True))
    known = known.union(*(preset(name).region_codes for name in preset_names()))
    folded = set(map(str.casefold, known))
    return sorted(code for code in policy.region_codes if code.casefold() not in folded)


def _unused_settings(policy: Policy) -> str:
    if not (rules := policy.declustering):
        return ""
    used = "windows" if rules.uses_windows else rules.method.replace("-", "_")
    unused = [
        f"declustering.{name}"
        for name in ("windows", "reasenberg", "nearest_neighbour")
        if name != used and getattr(rules, name).model_dump(exclude_defaults=True)
    ]
    return f"The method {rules.method} does not use {listed(unused, 'or')}." if unused else ""


def _without_flags(policy: Policy) -> list[str]:
    def has_none(code: str) -> bool:
        records = SourceRecord.objects.filter(source__code__iexact=code)
        return records.exists() and not records.exclude(dependence="").exists()

    return list(filter(has_none, policy.declustering.source_flags if policy.declustering else ()))
