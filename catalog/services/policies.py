"""Saves and activates policies."""

from django.db.models import Max

from catalog.database import Lock, lock_until_commit
from catalog.errors import QuakebookError
from catalog.models import PolicyVersion, Source
from catalog.rules.policy import (
    DEFAULT_PRESET,
    Policy,
    PolicyError,
    parse_policy,
    preset,
    preset_document,
    preset_names,
)
from catalog.services.actions import Actor, acting
from catalog.services.relations import relation_named


def active_policy() -> PolicyVersion:
    version = PolicyVersion.objects.filter(active=True).first()
    if version is None:
        raise QuakebookError(f"No policy is active. Run: quakebook policy use {DEFAULT_PRESET}")
    return version


def ensure_active_policy() -> None:
    if not PolicyVersion.objects.filter(active=True).exists():
        use_policy(document=preset_document(DEFAULT_PRESET), actor="Quakebook", why="The default")


def checked_policy(document: str) -> Policy:
    """Valid in itself, and with an intensity relation that this catalog has."""
    policy = parse_policy(document)
    try:
        relation_named(policy.intensity.relation)
    except QuakebookError as error:
        raise PolicyError([f"intensity.relation: {error}"]) from None
    return policy


def note_on_sources(policy: Policy) -> str:
    """Names the codes that may be mistyped: no source here has them, and no preset uses them."""
    known = {code for row in Source.objects.values_list("code", "known_as") for code in row}
    known = known.union(*(preset(name).source_codes for name in preset_names()))
    folded = set(map(str.casefold, known))
    unknown = sorted(code for code in policy.source_codes if code.casefold() not in folded)
    return f"The policy names sources that this catalog lacks: {', '.join(unknown)}." * bool(
        unknown
    )


def save_policy(*, document: str, actor: Actor, why: str = "") -> PolicyVersion:
    """A new version under the name in the document, unless that text is saved already."""
    document = document.replace("\r\n", "\n").strip() + "\n"
    name = checked_policy(document).name
    versions = PolicyVersion.objects.filter(name=name)
    if same := versions.filter(document=document).first():
        return same
    with acting(actor, why):
        lock_until_commit(Lock.POLICY)
        number = (versions.aggregate(last=Max("number"))["last"] or 0) + 1
        return versions.create(name=name, number=number, document=document, created_by=str(actor))


def activate_policy(*, version: PolicyVersion, actor: Actor, why: str = "") -> None:
    """Makes it the one in force, which queues every earthquake."""
    with acting(actor, why):
        lock_until_commit(Lock.POLICY)
        PolicyVersion.objects.filter(active=True).exclude(pk=version.pk).update(active=False)
        PolicyVersion.objects.filter(pk=version.pk, active=False).update(active=True)
    version.active = True


def use_policy(*, document: str, actor: Actor, why: str = "") -> PolicyVersion:
    with acting(actor, why):
        version = save_policy(document=document, actor=actor)
        activate_policy(version=version, actor=actor)
    return version
