"""Brings the catalog's policy and intensity relations in line with a recipe."""

import hashlib

import orjson

from catalog.errors import QuakebookError
from catalog.formats.yaml_problems import guess
from catalog.management.intensity_files import read_relation
from catalog.models import Region, StoredRelation
from catalog.queries.places.named_regions import named_regions
from catalog.queries.policies import active_policy
from catalog.recipes.inputs import FoundFile
from catalog.recipes.ledger import Ledger
from catalog.recipes.loading import LoadedRecipe
from catalog.rules.policy.schema import Policy, parse_policy, preset_document, preset_names
from catalog.services.actions import Actor
from catalog.services.policies import use_policy
from catalog.services.relations import store_relation
from intensity import relation_to_dict


def store_relations(
    loaded: LoadedRecipe, files: list[FoundFile], ledger: Ledger, actor: Actor
) -> None:
    for file in files:
        with loaded.at(*file.location):
            relation = read_relation(str(file.path.absolute()))
            stored = StoredRelation.objects.filter(name=relation.name).first()
            if stored is None:
                store_relation(relation=relation, actor=actor, why=f"From {loaded.path.name}")
                ledger.lines.append(f"Intensity relation {relation.name}: stored.")
            elif stored.document != _plain(relation_to_dict(relation)):
                raise QuakebookError(
                    f"this catalog has another relation {relation.name}, and a stored relation "
                    "never changes. Give the new one another name"
                )


def takes_policy(loaded: LoadedRecipe, ledger: Ledger) -> bool:
    active = active_policy()
    current = _digest(active.document)
    presets = [_digest(preset_document(name)) for name in preset_names()]
    return ledger.takes(
        "policy",
        f"The policy {active} was activated outside the recipe",
        current,
        _digest(loaded.policy_document),
        is_unused=current in presets or active.created_by == "Quakebook",
    )


def follow_policy(loaded: LoadedRecipe, ledger: Ledger, actor: Actor, *, replaces: bool) -> None:
    active = active_policy()
    with loaded.at("policy", "inclusion"):
        _check_regions(parse_policy(loaded.policy_document) if replaces else active.rules)
    if replaces:
        with loaded.at("policy"):
            why = f"From {loaded.path.name}"
            version = use_policy(document=loaded.policy_document, actor=actor, why=why)
        ledger.lines.append(f"Policy: {version} replaces {active}.")
    else:
        ledger.lines.append(f"Policy: {active}, unchanged.")


def _check_regions(policy: Policy) -> None:
    """Also in a new catalog, and when a region leaves the recipe under an unchanged policy."""
    if missing := named_regions(policy.inclusion)[1]:
        rows = Region.objects.values_list("code", "group")
        known = sorted({name for row in rows for name in row if name})
        raise QuakebookError(
            f"the study area or an exclusion zone names {', '.join(missing)}, but no region has "
            "that code or group"
            + (guess(missing[0], known) or ". Add its file under the recipe's regions")
        )


def _digest(document: str) -> str:
    lines = (line.rstrip() for line in document.strip().splitlines())
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _plain(value: object) -> object:
    return orjson.loads(orjson.dumps(value))
