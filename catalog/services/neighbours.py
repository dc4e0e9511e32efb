"""Loads the stored records that matching must see together with some new or changed ones."""

from collections.abc import Collection, Sequence
from typing import Any

from catalog.database import fetch
from catalog.estimates import Size
from catalog.models import Source
from catalog.models.estimates import ORIGIN_COLUMNS, origin_from_columns
from catalog.rules.pairing import (
    Account,
    id_key,
    pairs_by_id,
    rough_magnitude,
    scored_pairs,
    time_reaches,
)
from catalog.rules.policy import Matching

# OFFSET 0 holds the planner to one index probe for each item, whatever its statistics say.

# An earthquake is curated once a curator has decided anything that rests on its being one.
_CURATED = """
    e.held OR e.exclusion_reason <> '' OR e.given_label <> '' OR e.note <> ''
    OR e.override_reason <> ''
    OR EXISTS (SELECT FROM catalog_pin x WHERE x.earthquake_id = e.id OFFSET 0)
    OR EXISTS (SELECT FROM catalog_originestimate x
        WHERE x.earthquake_id = e.id AND x.record_id IS NULL OFFSET 0)
    OR EXISTS (SELECT FROM catalog_sizeestimate x
        WHERE x.earthquake_id = e.id AND x.record_id IS NULL OFFSET 0)
    OR EXISTS (SELECT FROM catalog_intensityset x WHERE x.earthquake_id = e.id OFFSET 0)
    OR EXISTS (SELECT FROM catalog_codareading x WHERE x.earthquake_id = e.id OFFSET 0)
    OR EXISTS (SELECT FROM catalog_shocklink x
        WHERE x.earthquake_id = e.id AND x.decided_by = 'curator' OFFSET 0)
"""
_ACCOUNTS = f"""
    SELECT o.id, o.record_id, o.earthquake_id, o.source_id, r.record_id, r.shared_ids, r.withdrawn,
        s.kind, s.value, s.unit, {", ".join(f'o."{name}"' for name in ORIGIN_COLUMNS)}
    FROM catalog_originestimate o
    LEFT JOIN LATERAL (SELECT * FROM catalog_sourcerecord WHERE id = o.record_id LIMIT 1) r ON true
    LEFT JOIN LATERAL (
        SELECT kind, value, unit FROM (
            SELECT * FROM catalog_sizeestimate WHERE record_id = o.record_id OFFSET 0) own
        WHERE preferred AND NOT withdrawn ORDER BY id LIMIT 1
    ) s ON true
    WHERE o.id = ANY(%s) ORDER BY o.id
"""
_NEAR = """
    SELECT o.id FROM unnest(%(starts)s::float8[], %(ends)s::float8[]) w(first, last), LATERAL (
        SELECT id, source_id, record_id, withdrawn FROM catalog_originestimate
        WHERE preferred AND time_start BETWEEN w.first AND w.last OFFSET 0) o
    WHERE NOT o.withdrawn AND (o.source_id <> %(but_source)s OR o.record_id IS NULL)
    UNION
    SELECT o.id
    FROM unnest(%(vague_starts)s::float8[], %(vague_ends)s::float8[]) w(first, last), LATERAL (
        SELECT id, preferred, withdrawn FROM catalog_originestimate
        WHERE (minute IS NULL OR hour IS NULL OR day IS NULL OR month IS NULL)
            AND time_start BETWEEN w.first AND w.last OFFSET 0) o
    WHERE o.preferred AND NOT o.withdrawn
    UNION
    SELECT o.id FROM (
        SELECT r.id FROM unnest(%(keys)s::text[]) key, LATERAL (
            SELECT id FROM catalog_sourcerecord WHERE shared_ids @> ARRAY[key] OFFSET 0) r
        UNION
        SELECT r.id
        FROM unnest(%(sources)s::bigint[], %(names)s::text[]) k(source, name), LATERAL (
            SELECT id FROM catalog_sourcerecord
            WHERE record_id = k.name AND source_id = k.source OFFSET 0) r
    ) r, LATERAL (
        SELECT id FROM catalog_originestimate
        WHERE record_id = r.id AND preferred AND NOT withdrawn OFFSET 0) o
    UNION
    SELECT o.id FROM unnest(%(earthquakes)s::bigint[]) e, LATERAL (
        SELECT id FROM catalog_originestimate
        WHERE earthquake_id = e AND preferred AND NOT withdrawn OFFSET 0) o
"""


class Neighbourhood:
    """New accounts, then every stored one that a chain of possible matches links to them."""

    def __init__(
        self, new: Sequence[Account], earthquakes: Collection[int], rules: Matching
    ) -> None:
        self.accounts = list(new)
        self.record_pks: list[int | None] = [None] * len(new)
        self._rules = rules
        self._codes = dict(Source.objects.values_list("id", "code"))
        self._source_pks = {code.lower(): pk for pk, code in self._codes.items()}
        self._loaded: dict[int, tuple[int | None, Account]] = {}
        self._taken: set[int] = set()
        self._taken_records: set[int] = set()
        frontier, wanted = list(new), set(earthquakes)
        while frontier or wanted:
            frontier = self._take(self._linked(frontier, wanted))
            wanted = {each.earthquake for each in frontier if each.earthquake is not None}
        self._mark_curated()

    def _linked(self, frontier: list[Account], earthquakes: set[int]) -> list[int]:
        near = sorted(set(self._near(frontier, earthquakes)) - self._taken)
        if not near:
            return []
        self._load([pk for pk in near if pk not in self._loaded])
        near = [pk for pk in near if pk in self._loaded]
        together = frontier + [self._loaded[pk][1] for pk in near]
        pairs = pairs_by_id(together) | {
            (p.first, p.second) for p in scored_pairs(together, self._rules)
        }
        linked = {max(pair) for pair in pairs if min(pair) < len(frontier)}
        return [
            pk
            for index, pk in enumerate(near, len(frontier))
            if index in linked or together[index].earthquake in earthquakes
        ]

    def _take(self, origin_pks: list[int]) -> list[Account]:
        taken = []
        self._taken.update(origin_pks)
        for pk in origin_pks:
            record_pk, account = self._loaded[pk]
            if record_pk not in self._taken_records:  # one account a record, however it was edited
                self._taken_records.update([record_pk] if record_pk else [])
                self.record_pks.append(record_pk)
                taken.append(account)
        self.accounts += taken
        return taken

    def _near(self, frontier: list[Account], earthquakes: set[int]) -> list[int]:
        starts, ends = time_reaches(frontier, self._rules, vague=False)
        vague_starts, vague_ends = time_reaches(frontier, self._rules, vague=True)
        # The first of an account's ids is its own; the others may name a record of a source.
        named = [key.partition(":") for account in frontier for key in account.ids[1:]]
        named = [each for each in named if each[0] in self._source_pks]
        own = {account.source.lower() for account in frontier}
        parameters = {
            "starts": starts,
            "ends": ends,
            "vague_starts": vague_starts,
            "vague_ends": vague_ends,
            "but_source": self._source_pks.get(own.pop(), 0) if len(own) == 1 else 0,
            "keys": list({key for account in frontier for key in account.ids}),
            "sources": [self._source_pks[authority] for authority, _, _ in named],
            "names": [name for _, _, name in named],
            "earthquakes": list(earthquakes),
        }
        return [row[0] for row in fetch(_NEAR, parameters)]

    def _load(self, origin_pks: list[int]) -> None:
        for row in fetch(_ACCOUNTS, [origin_pks]):
            self._loaded[row[0]] = row[1], self._account(row)

    def _account(self, row: tuple[Any, ...]) -> Account:
        pk, _, earthquake, source, record_id, shared_ids, withdrawn, kind, value, unit = row[:10]
        origin = origin_from_columns(row[10:])
        if record_id is None:
            return Account(f":{pk}", "", origin, earthquake=earthquake)
        code = self._codes[source]
        name = f"{code}:{record_id}"
        magnitude = rough_magnitude(Size(kind, value, unit)) if kind else None
        # A withdrawn record must not keep its own replacement out.
        return Account(
            name,
            "" if withdrawn else code,
            origin,
            magnitude,
            (id_key(name), *shared_ids),
            earthquake,
        )

    def _mark_curated(self) -> None:
        earthquakes = list({each.earthquake for each in self.accounts} - {None})
        sql = (
            f"SELECT e.id FROM catalog_earthquake e WHERE e.id = ANY(%s::bigint[]) AND ({_CURATED})"
        )
        curated = {row[0] for row in fetch(sql, [earthquakes])}
        self.accounts = [
            each._replace(curated=True) if each.earthquake in curated else each
            for each in self.accounts
        ]
