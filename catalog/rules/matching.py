"""Groups records into earthquakes. The result depends on the records, never on their order."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from catalog.rules.pairing import Account, Pair, pairs_by_id, scored_pairs
from catalog.rules.policy import Matching

_DOUBTS_PER_RECORD = 3
# Dates alone tell rivals apart poorly, so the winner needs a clearer lead.
_DATE_ONLY_MARGIN_FACTOR = 3


class Doubt(NamedTuple):
    first: int
    second: int
    score: float
    reason: str


class Grouping(NamedTuple):
    groups: list[list[int]]  # indexes of accounts
    doubts: list[Doubt]  # between groups


def group_accounts(accounts: Sequence[Account], rules: Matching) -> Grouping:
    """Joins by curators' decisions, then by shared id, then best score first."""

    def names(pair: tuple[int, int]) -> list[str]:
        return sorted(accounts[index].name for index in pair)

    groups = _Groups(accounts)
    doubts = []
    for first, second in sorted(pairs_by_id(accounts), key=names):
        if groups.obstacle(first, second) is None:
            groups.join(first, second)
        elif groups.of[first] != groups.of[second]:
            doubts.append(Doubt(first, second, 0.0, "They share an id, but cannot join unasked."))
    pairs = sorted(
        scored_pairs(accounts, rules), key=lambda p: (p.rank, names((p.first, p.second)))
    )
    unjoined = _join_by_score(groups, pairs, accounts, rules)
    doubts += _worth_asking(unjoined, groups)
    return Grouping(list(groups.members.values()), doubts)


class _Groups:
    def __init__(self, accounts: Sequence[Account]) -> None:
        self.accounts = accounts
        self.of = list(range(len(accounts)))
        self.members = {index: [index] for index in self.of}
        first_of_earthquake: dict[int | None, int] = {}
        for index, account in enumerate(accounts):
            if account.curated:
                self.join(first_of_earthquake.setdefault(account.earthquake, index), index)

    def join(self, first: int, second: int) -> None:
        kept, lost = self.of[first], self.of[second]
        if kept != lost:
            for index in self.members[lost]:
                self.of[index] = kept
            self.members[kept] += self.members.pop(lost)

    def with_(self, index: int) -> list[int]:
        return self.members[self.of[index]]

    def share_a_source(self, first: int, second: int) -> bool:
        sources = {self.accounts[index].source for index in self.with_(first)} - {""}
        return any(self.accounts[index].source in sources for index in self.with_(second))

    def obstacle(self, first: int, second: int) -> str | None:
        if self.share_a_source(first, second):
            return "One source lists both."
        if all(any(self.accounts[i].curated for i in self.with_(end)) for end in (first, second)):
            return "Curators have worked on both, so they do not join unasked."
        return None


def _join_by_score(
    groups: _Groups, pairs: list[Pair], accounts: Sequence[Account], rules: Matching
) -> list[tuple[Pair, str]]:
    """Joins what is clear, and returns the other pairs with the reason for each."""
    unit = list(groups.of)  # what curators and shared ids have joined
    near_units = {frozenset((unit[pair.first], unit[pair.second])) for pair in pairs}
    rivalry = _Rivalry([pair for pair in pairs if pair.joinable], accounts, groups, rules)
    unjoined = []
    for pair in pairs:
        if groups.of[pair.first] == groups.of[pair.second]:
            continue
        reason = groups.obstacle(pair.first, pair.second)
        if not pair.joinable:
            reason = "Close, but not within the matching window."
        elif reason is None and rivalry.is_close_call(pair):
            reason = "Another record fits about as well."
        elif reason is None and not all(
            # A year-only record must not chain March to September.
            frozenset((unit[one], unit[other])) in near_units
            for one in groups.with_(pair.first)
            for other in groups.with_(pair.second)
        ):
            reason = "These two fit, but the other records of their earthquakes do not."
        if reason is None:
            groups.join(pair.first, pair.second)
        else:
            unjoined.append((pair, reason))
    return unjoined


class _Rivalry:
    """Knows, for each record, its candidates from each other source, the best first."""

    def __init__(
        self, pairs: list[Pair], accounts: Sequence[Account], groups: _Groups, rules: Matching
    ) -> None:
        self.accounts, self.groups, self.margin = accounts, groups, rules.rival_margin
        self.candidates: dict[tuple[int, str], list[tuple[float, int]]] = defaultdict(list)
        for pair in pairs:
            for one, other in ((pair.first, pair.second), (pair.second, pair.first)):
                self.candidates[one, accounts[other].source].append((pair.rank, other))

    def is_close_call(self, pair: Pair) -> bool:
        limit = pair.rank + self.margin * (_DATE_ONLY_MARGIN_FACTOR if pair.date_only else 1)
        for one, other in ((pair.first, pair.second), (pair.second, pair.first)):
            source = self.accounts[other].source
            for rank, rival in self.candidates[one, source] if source else ():
                if rank > limit:
                    break
                if self.groups.of[rival] == self.groups.of[other]:
                    continue
                # A rival that is taken, or has a better partner of its own, is none.
                rivals_best = self.candidates[rival, self.accounts[one].source][0][0]
                if rank <= rivals_best and not self.groups.share_a_source(one, rival):
                    return True
        return False


def _worth_asking(unjoined: Iterable[tuple[Pair, str]], groups: _Groups) -> list[Doubt]:
    """One doubt for two groups, the likeliest few for each record."""
    doubts = {}
    asked: Counter[int] = Counter()
    for pair, reason in unjoined:
        ends = (pair.first, pair.second)
        key = frozenset(groups.of[end] for end in ends)
        if len(key) == 1 or key in doubts or groups.share_a_source(*ends):
            continue
        if max(asked[end] for end in ends) < _DOUBTS_PER_RECORD:
            asked.update(ends)
            doubts[key] = Doubt(*ends, pair.score, f"{reason} {_separation(pair)}")
    return list(doubts.values())


def _separation(pair: Pair) -> str:
    time = f"{pair.seconds:.0f} s" if pair.seconds < 7200 else f"{pair.seconds / 3600:.0f} h"
    time = "The dates agree" if pair.date_only and not pair.seconds else f"Apart by {time}"
    return f"{time}; " + (
        "one has no published epicenter." if math.isnan(pair.km) else f"{pair.km:.0f} km."
    )
