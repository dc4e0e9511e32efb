"""Builds a catalog from a recipe, in one transaction: all of it is saved, or none."""

from pathlib import Path

from django.db import transaction
from django.db.models import Count, Max

from catalog.database import Lock, execute, lock_until_commit, session_lock
from catalog.errors import QuakebookError
from catalog.management.imports import finish_recomputing
from catalog.management.progress_bars import progress_bar
from catalog.models import Build, Earthquake, Import, Solution
from catalog.models.solutions import FAILED
from catalog.queries.builds import BuildState, last_build_state
from catalog.queries.matching.rematching import note_on_rematching
from catalog.queries.matching.unmatched import note_on_unmatched
from catalog.queries.policies import active_policy, note_on_sources
from catalog.recipes import outputs
from catalog.recipes.inputs import Inputs, find_inputs
from catalog.recipes.ledger import Ledger, Preference
from catalog.recipes.loading import LoadedRecipe
from catalog.recipes.policies import follow_policy, store_relations, takes_policy
from catalog.recipes.regions import follow_regions
from catalog.recipes.sources import SourcePlan, follow_sources, give_second_codes, plan_sources
from catalog.services.actions import Actor
from catalog.services.matching.placement import rematch_everything
from catalog.wording import counted


def build(
    loaded: LoadedRecipe,
    *,
    actor: Actor,
    folder: Path | None = None,
    prefer: Preference = "",
    dry_run: bool = False,
) -> Ledger:
    """A dry run does all the work but the release, and then rolls back."""
    inputs = find_inputs(loaded)  # first, so that no transaction waits on the network
    folder = (folder or outputs.default_folder()).absolute()
    wanted = loaded.recipe.outputs
    writes = bool(wanted.exports or wanted.statistics) and not dry_run
    with session_lock(Lock.RELEASE), outputs.drafts_for(folder if writes else None) as drafts:
        with transaction.atomic():
            lock_until_commit(Lock.GROUPING)
            before = last_build_state()
            ledger = Ledger(dict(before["asked"]), prefer)
            state = _follow(loaded, inputs, before, ledger, actor)
            _solve(ledger)
            notes = outputs.draft_outputs(loaded, drafts)
            names = outputs.files_in(drafts)
            read = [path for each in loaded.outputs() for path in loaded.read_by(each).values()]
            read += [loaded.path, *(each.path for each in inputs.all)]
            outputs.check_targets(names, folder, read)
            verb = "would be written" if dry_run else "written"
            ledger.lines += outputs.account_of(notes, drafts, folder, verb)
            state["written"] = _with_leftovers(
                [str(folder / n) for n in names], before, folder, ledger
            )
            if state != before:
                Build.objects.create(state=state, created_by=str(actor))
            if wanted.release:
                with loaded.at("outputs", "release"):
                    outputs.publish(wanted.release, ledger, actor, dry_run=dry_run)
            transaction.set_rollback(dry_run)
        if writes:
            outputs.put_in_place(drafts, folder)
    return ledger


def _follow(
    loaded: LoadedRecipe, inputs: Inputs, before: BuildState, ledger: Ledger, actor: Actor
) -> BuildState:
    """Changes the catalog, and returns what the next build needs to know."""
    recipe = loaded.recipe
    plans = plan_sources(loaded, inputs, before, ledger)
    _refuse_other_recipe(recipe.name, before["name"], plans, ledger)
    store_relations(loaded, inputs.relations, ledger, actor)
    digests = follow_regions(loaded, inputs.regions, before, ledger, actor)
    replaces_policy = takes_policy(loaded, ledger)
    ledger.refuse_conflicts()
    follow_policy(loaded, ledger, actor, replaces=replaces_policy)  # it can name new regions
    outputs.check_declustering(loaded, ledger)
    # Before the imports, so that felt reports and coda readings find their earthquakes.
    if give_second_codes(loaded, plans, actor) or note_on_rematching():
        _rematch(ledger, actor)
    follow_sources(loaded, plans, ledger, actor)
    if note := note_on_sources(active_policy().rules):
        ledger.warnings.append(note)
    return BuildState(
        name=recipe.name,
        description=recipe.description,
        asked=ledger.asked,
        held=_held(before, plans),
        last_import={
            **before["last_import"],
            **dict(
                Import.objects.filter(source__code__in=[plan.code for plan in plans])
                .values_list("source__code")
                .annotate(Max("id"))
            ),
        },
        region_files=[each.entry for each in inputs.regions],
        region_digests=digests,
        outputs=recipe.outputs.model_dump(exclude_unset=True, exclude={"release"}),
        written=[],
    )


def _held(before: BuildState, plans: list[SourcePlan]) -> dict[str, list[list[object]]]:
    return before["held"] | {plan.code: [list(each) for each in plan.held] for plan in plans}


def _refuse_other_recipe(name: str, earlier: str, plans: list[SourcePlan], ledger: Ledger) -> None:
    leaving = [plan.code for plan in plans if plan.has_left and plan.replaces]
    if leaving and name and earlier and name != earlier and ledger.prefer != "recipe":
        raise QuakebookError(
            f"This catalog was built from the recipe {earlier}, and {name} would withdraw "
            f"{', '.join(leaving)}. For a second catalog, set QUAKEBOOK_HOME to another folder. "
            "To replace this one, use --prefer recipe."
        )


def _rematch(ledger: Ledger, actor: Actor) -> None:
    with progress_bar("Matching", Earthquake.objects.count(), unit=" earthquakes") as bar:
        moved = rematch_everything(actor=actor, progress=bar.update)
    ledger.lines.append(
        f"Matched all records again, under the new rules: {moved:,} moved to another earthquake."
    )


def _solve(ledger: Ledger) -> None:
    # Solving skips what another process holds, and would wait unseen by PostgreSQL for one that
    # waits for this transaction. So it first takes all that it needs, in the usual order.
    lock_until_commit(Lock.POLICY)
    execute(
        """SELECT FROM catalog_earthquake WHERE id IN (
            SELECT earthquake_id FROM catalog_queuedearthquake) ORDER BY id FOR NO KEY UPDATE"""
    )
    solved = finish_recomputing()
    if failed := Solution.objects.filter(exclusion_reason=FAILED).first():
        raise QuakebookError(
            f"The earthquake of {failed.source_records} cannot be solved: {failed.exclusion_note}"
        )
    counts = dict(
        Solution.objects.values_list("exclusion_reason").annotate(n=Count("*")).order_by("-n")
    )
    included = counts.pop("", 0)
    excluded = ", ".join(f"{count:,} {reason}" for reason, count in counts.items())
    ledger.lines.append(
        f"Catalog: {counted(included, 'earthquake')}; excluded: {excluded or 'none'}."
        + ("" if solved else " Nothing had to be solved again.")
    )
    if note := note_on_unmatched():
        ledger.lines.append(note)


def _with_leftovers(
    written: list[str], before: BuildState, folder: Path, ledger: Ledger
) -> list[str]:
    """Also the files of earlier builds that are still there, and now out of date."""
    earlier = [each for each in before["written"] if each not in written and Path(each).exists()]
    if stale := [each for each in earlier if Path(each).is_relative_to(folder)]:
        ledger.warnings.append(
            f"An earlier build wrote these files, and this one does not: {', '.join(stale)}. "
            "They are out of date, so remove them."
        )
    return sorted([*written, *earlier])
