"""Where points lie: among the catalog's regions, and in the bundled geography."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalog.database import fetch
from catalog.geography.shore import on_land_or_shore
from catalog.geography.tectonics import boundary_distances_km, settings_at
from catalog.rules.places import Site, setting_given

_SITES = """
    SELECT holding.codes, holding.zone, holding.relation,
        CASE WHEN holding.stable THEN true WHEN holding.active THEN false END,
        CASE WHEN holding.stable THEN nearest.metres ELSE -nearest.metres END / 1000
    FROM unnest(%s::float8[], %s::float8[]) WITH ORDINALITY p(latitude, longitude, number),
    LATERAL ST_SetSRID(ST_MakePoint(longitude, latitude), 4326) point,
    LATERAL quakebook_in_space(point) in_space,
    LATERAL (
        SELECT bool_or(region_id IS NULL) AS stable, bool_or(crust = 'active') AS active,
            array_agg(code ORDER BY region_size, code) FILTER (WHERE code <> '') AS codes,
            (array_agg(mmax_zone ORDER BY region_size, code) FILTER (WHERE mmax_zone <> ''))[1]
                AS zone,
            (array_agg(intensity_relation ORDER BY region_size, code)
                FILTER (WHERE intensity_relation <> ''))[1] AS relation
        FROM catalog_regiontile tile LEFT JOIN catalog_region region ON region.id = region_id
        WHERE ST_Intersects(tile.area, point)
    ) holding
    LEFT JOIN LATERAL (
        SELECT min(ST_Distance(line, point::geography)) AS metres FROM (
            SELECT line FROM catalog_boundarypiece ORDER BY corner <<->> in_space LIMIT 3
        ) piece
    ) nearest ON true
    ORDER BY number
"""


class _InRegions(NamedTuple):
    codes: Sequence[str] | None = None
    zone: str | None = None
    relation: str | None = None
    is_stable: bool | None = None  # None if no region there says
    boundary_distance_km: float | None = None


def sites_of(
    positions: Sequence[Sequence[float | None]], places: Sequence[str] = ()
) -> list[tuple[Site, str]]:
    """For each latitude and longitude, its site and the intensity relation that holds there.

    `places` are their names in words, if they have any.
    """
    known = [number for number, position in enumerate(positions) if None not in position]
    found = [(Site(), "")] * len(positions)
    if not known:
        return found
    north, east = np.array([positions[number] for number in known], float).T
    for number, regions, setting, is_land, bundled_km in zip(
        known,
        _in_regions(north.tolist(), east.tolist()),
        map(str, settings_at(north, east)),
        on_land_or_shore(north, east).tolist(),
        boundary_distances_km(north, east).round(1).tolist(),
        strict=True,
    ):
        codes, zone, relation, is_stable, km = regions
        site = Site(
            tuple(dict.fromkeys(codes)) if codes else (),
            zone or "",
            km and round(km, 2),
            setting if is_stable is None else setting_given(setting, is_stable=is_stable),
            is_land,
            is_stable is False,
            bundled_km,
            places[number] if places else "",
        )
        found[number] = site, relation or ""
    return found


def _in_regions(latitudes: list[float], longitudes: list[float]) -> list[_InRegions]:
    if not fetch("SELECT FROM catalog_region LIMIT 1"):
        return [_InRegions()] * len(latitudes)
    return list(map(_InRegions._make, fetch(_SITES, [latitudes, longitudes])))
