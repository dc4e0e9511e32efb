"""Applies matching to the database: which earthquake each record belongs to."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from django.db.models import Q, QuerySet

from catalog.database import Lock, copy_rows, execute, lock_until_commit, reserve_ids
from catalog.models import Action, DoubtfulMatch, Earthquake, KeptApart
from catalog.rules.matching import Doubt, group_accounts
from catalog.rules.pairing import Account
from catalog.rules.policy import Matching
from catalog.services.actions import Actor, acting
from catalog.services.merging import absorb
from catalog.services.neighbours import Neighbourhood
from catalog.services.policies import active_policy

_REMATCH_BATCH = 5000


class Placement(NamedTuple):
    homes: list[int]  # the earthquake of each new record
    moved: int  # how many stored records went to another earthquake


def place_records(
    new: Sequence[Account], changed_earthquakes: Collection[int], rules: Matching
) -> Placement:
    """The caller holds Lock.GROUPING.

    The neighbourhood is grouped from scratch, which is why the order of imports does not matter:
    a stored record moves if a newcomer shows that it belongs elsewhere.
    """
    seeds = set(changed_earthquakes)
    seeds.update(*_doubts_of(seeds).values_list("first", "second"))
    around = Neighbourhood(new, seeds, rules)
    accounts = around.accounts
    grouping = group_accounts(accounts, rules)
    homes = _homes(grouping.groups, accounts)
    moves = [
        (pk, homes[index])
        for index, pk in enumerate(around.record_pks)
        if pk and homes[index] != accounts[index].earthquake
    ]
    before = {each.earthquake for each in accounts if each.earthquake is not None}
    _doubts_of(before | seeds).delete()
    if moves:
        execute(
            """UPDATE catalog_sourcerecord r SET earthquake_id = m.home
            FROM unnest(%s::bigint[], %s::bigint[]) m(id, home) WHERE r.id = m.id""",
            [list(column) for column in zip(*moves, strict=True)],
        )
        emptied = before - set(homes)
        absorb(
            {
                each.earthquake: home
                for each, home in zip(accounts, homes, strict=True)
                if each.earthquake is not None and each.earthquake in emptied
            }
        )
    _store_doubts(grouping.doubts, homes)
    return Placement(homes[: len(new)], len(moves))


def rematch_everything(*, actor: Actor, progress: Callable[[int], object] = int) -> int:
    """Groups all records again under the active policy's windows. Returns how many moved."""
    with acting(actor, "Matched again under the active policy", Action.Kind.IMPORT) as action:
        lock_until_commit(Lock.GROUPING)
        rules = active_policy().rules.matching
        live = (
            Earthquake.objects.filter(merged_into=None).order_by("id").values_list("id", flat=True)
        )
        last = 0
        while batch := list(live.filter(id__gt=last)[:_REMATCH_BATCH]):
            place_records([], batch, rules)
            last = batch[-1]
            progress(len(batch))
        return action.changes.filter(model="sourcerecord").values("row_id").distinct().count()


def _doubts_of(earthquakes: Collection[int]) -> QuerySet[DoubtfulMatch]:
    ids = list(earthquakes)
    return DoubtfulMatch.objects.filter(Q(first_id__any=ids) | Q(second_id__any=ids))


def _homes(groups: list[list[int]], accounts: list[Account]) -> list[int]:
    """Each account's earthquake. An existing one goes to the group with most of its records."""
    claims = [
        (
            not any(accounts[i].curated and accounts[i].earthquake == earthquake for i in group),
            -count,
            earthquake,
            number,
        )
        for number, group in enumerate(groups)
        for earthquake, count in Counter(accounts[i].earthquake for i in group).items()
        if earthquake is not None
    ]
    home_of: dict[int, int] = {}
    taken = set()
    for _, _, earthquake, number in sorted(claims):
        if number not in home_of and earthquake not in taken:
            home_of[number] = earthquake
            taken.add(earthquake)
    homeless = [number for number in range(len(groups)) if number not in home_of]
    fresh = reserve_ids(Earthquake, len(homeless))
    copy_rows(Earthquake, ["id"], ([pk] for pk in fresh))
    home_of |= dict(zip(homeless, fresh, strict=True))
    homes = [0] * len(accounts)
    for number, group in enumerate(groups):
        for index in group:
            homes[index] = home_of[number]
    return homes


def _store_doubts(doubts: list[Doubt], homes: list[int]) -> None:
    pairs = {
        tuple(sorted((homes[each.first], homes[each.second]))): each for each in reversed(doubts)
    }
    settled = set(
        KeptApart.objects.filter(first_id__any=[pair[0] for pair in pairs]).values_list(
            "first", "second"
        )
    )
    copy_rows(
        DoubtfulMatch,
        ("first_id", "second_id", "score", "reason"),
        ((*pair, each.score, each.reason) for pair, each in pairs.items() if pair not in settled),
    )
