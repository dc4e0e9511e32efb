"""The built-in relations. To add one, copy the most similar one."""

from collections.abc import Mapping
from functools import lru_cache
from types import MappingProxyType

from conversions.ceus import CEUS_RELATIONS
from conversions.measures import AREA_OF_RADIUS, MW_KINDS, Measure, SizeError
from conversions.names import kind_in_words
from conversions.regional import REGIONAL_RELATIONS
from conversions.relation import Form, Segment, SizeRelation, Standing

_HANKS_KANAMORI_1979 = "Hanks and Kanamori (1979), J. Geophys. Res. 84, 2348-2350"
_JOHNSTON_1994 = "Johnston (1994), The earthquakes of stable continental regions, v. 1, p. 3-18"
_JOHNSTON_1996A = "Johnston (1996a), Geophys. J. Int. 124, 381-414"
_JOHNSTON_1996B = "Johnston (1996b), Geophys. J. Int. 125, 639-678"
_LEONARD_2010 = "Leonard (2010), Bull. Seism. Soc. Am. 100, 1971-1988; stable dip-slip"
_SCORDILIS_2006 = "Scordilis (2006), J. Seismol. 10, 225-236"
_DI_GIACOMO_2015 = "Di Giacomo and others (2015)"
_WEATHERILL_2016 = "Weatherill and others (2016)"

_AS_GIVEN = (0.0, 1.0)
_JOHNSTON_MS = (24.66, -1.083, 0.192)  # turns upward again below Ms 2.8
_JOHNSTON_IMAX = (19.36, 0.481, 0.0244)


def _johnston_area(
    level: str, measure: Measure, coefficients: tuple[float, float, float], sigma: float
) -> SizeRelation:
    return SizeRelation(
        name=f"johnston-1996-area-{level}",
        measure=measure,
        segments=(Segment(Form.MOMENT_AREA, coefficients, sigma),),
        valid_range=(10.0, 1e7),
        citation=_JOHNSTON_1996B,
        standing=Standing.UNCONFIRMED,
    )


def _scordilis_surface_waves(
    name: str, measure: Measure, sigmas: tuple[float, float], citation: str
) -> SizeRelation:
    return SizeRelation(
        name=f"scordilis-2006-{name}",
        measure=measure,
        segments=(
            # Printed for 3.0-6.1 and 6.2-8.2; the gap is split in the middle.
            Segment(Form.POLYNOMIAL, (2.07, 0.67), sigmas[0], up_to=6.15),
            Segment(Form.POLYNOMIAL, (0.08, 0.99), sigmas[1]),
        ),
        valid_range=(3.0, 8.2),
        range_is_published=True,
        citation=citation,
    )


# The first relation listed for a measure is its default.
_ALL = (
    SizeRelation(
        name="moment",
        measure=Measure.M0,
        segments=(Segment(Form.MOMENT, sigma=0.0),),
        valid_range=(1e13, 1e31),
        citation=_HANKS_KANAMORI_1979,
    ),
    SizeRelation(
        name="as-published",
        measure=Measure.MW,
        segments=(Segment(Form.POLYNOMIAL, _AS_GIVEN, 0.0),),
        valid_range=(-3.0, 10.0),
        citation="no conversion",
    ),
    SizeRelation(
        name="johnston-1996-ms",
        measure=Measure.MS,
        segments=(Segment(Form.MOMENT_POLYNOMIAL, _JOHNSTON_MS, 0.19),),
        valid_range=(2.8, 8.5),
        citation=_JOHNSTON_1996A,
    ),
    SizeRelation(
        name="johnston-1996-mb",
        measure=Measure.MB_SHORT_PERIOD,
        segments=(Segment(Form.MOMENT_POLYNOMIAL, (18.28, 0.679, 0.077), 0.26),),
        valid_range=(3.0, 7.0),
        citation=_JOHNSTON_1996A,
    ),
    SizeRelation(
        name="johnston-1996-mblg",
        measure=Measure.MBLG,
        segments=(Segment(Form.MOMENT_POLYNOMIAL, (17.76, 0.360, 0.140), 0.23),),
        valid_range=(2.5, 7.0),
        citation=_JOHNSTON_1996A,
    ),
    SizeRelation(
        name="johnston-1996-ml",
        measure=Measure.ML,
        segments=(Segment(Form.MOMENT_POLYNOMIAL, (18.31, 1.017), 0.35),),
        valid_range=(2.0, 7.0),
        citation=_JOHNSTON_1996A,
        standing=Standing.UNCONFIRMED,
    ),
    SizeRelation(
        name="hanks-kanamori-1979-ml",
        measure=Measure.ML,
        segments=(Segment(Form.POLYNOMIAL, _AS_GIVEN),),
        valid_range=(3.0, 7.0),
        range_is_published=True,
        citation=_HANKS_KANAMORI_1979,
    ),
    SizeRelation(
        name="johnston-1996-imax",
        measure=Measure.IMAX,
        segments=(
            Segment(Form.MOMENT_POLYNOMIAL, _JOHNSTON_IMAX, 0.52, up_to=8.0),
            Segment(Form.MOMENT_POLYNOMIAL, _JOHNSTON_IMAX, 0.53, up_to=9.0),
            Segment(Form.MOMENT_POLYNOMIAL, _JOHNSTON_IMAX, 0.54),
        ),
        valid_range=(3.0, 12.0),
        citation=_JOHNSTON_1996B,
        standing=Standing.REPRODUCED,
    ),
    _johnston_area("felt", Measure.AREA_FELT, (17.31, 0.959, 0.00126), 0.39),
    _johnston_area("iii", Measure.AREA_III, (17.59, 1.020, 0.00139), 0.27),
    _johnston_area("iv", Measure.AREA_IV, (18.10, 0.971, 0.00194), 0.36),
    _johnston_area("v", Measure.AREA_V, (19.83, 0.788, 0.00260), 0.46),
    _johnston_area("vi", Measure.AREA_VI, (20.23, 1.032, 0.00176), 0.42),
    _johnston_area("vii", Measure.AREA_VII, (23.22, 0.559, 0.00328), 0.44),
    _johnston_area("viii", Measure.AREA_VIII, (24.05, 0.440, 0.00586), 0.50),
    SizeRelation(
        name="johnston-1994-mi",
        measure=Measure.MI,
        segments=(Segment(Form.MOMENT_POLYNOMIAL, _JOHNSTON_MS, 0.5),),
        valid_range=(2.8, 8.5),
        citation=_JOHNSTON_1994,
    ),
    SizeRelation(
        name="johnston-1994-judgment",
        measure=Measure.JUDGMENT,
        segments=(Segment(Form.POLYNOMIAL, _AS_GIVEN, 1.2),),
        valid_range=(-3.0, 10.0),
        citation=_JOHNSTON_1994,
    ),
    SizeRelation(
        name="leonard-2010-surface-length",
        measure=Measure.SURFACE_RUPTURE_LENGTH,
        segments=(
            Segment(Form.LOGARITHMIC, (5.16, 0.953), 0.14, up_to=15.0),
            Segment(Form.LOGARITHMIC, (4.32, 1.667), 0.14),
        ),
        valid_range=(1.0, 200.0),
        citation=_LEONARD_2010,
    ),
    SizeRelation(
        name="leonard-2010-length",
        measure=Measure.RUPTURE_LENGTH,
        segments=(Segment(Form.LOGARITHMIC, (4.32, 1.667), 0.14),),
        valid_range=(1.0, 200.0),
        citation=_LEONARD_2010,
    ),
    SizeRelation(
        name="leonard-2010-area",
        measure=Measure.RUPTURE_AREA,
        segments=(Segment(Form.LOGARITHMIC, (4.19, 1.0), 0.14),),
        valid_range=(1.0, 1e4),
        citation=_LEONARD_2010,
    ),
    SizeRelation(
        name="wells-coppersmith-1994",
        measure=Measure.SURFACE_RUPTURE_LENGTH,
        segments=(Segment(Form.LOGARITHMIC, (5.08, 1.16), 0.28),),
        valid_range=(1.0, 450.0),
        citation="Wells and Coppersmith (1994), Bull. Seism. Soc. Am. 84, 974-1002",
    ),
    SizeRelation(
        name="ambraseys-1988-liquefaction",
        measure=Measure.LIQUEFACTION_DISTANCE,
        segments=(Segment(Form.LOGARITHMIC, (4.64, 0.99, 0.00265), 0.50),),
        valid_range=(1.0, 500.0),
        citation="Ambraseys (1988), Engineering seismology",
    ),
    SizeRelation(
        name="ekstrom-dziewonski-1988",
        measure=Measure.MS,
        segments=(
            Segment(Form.MOMENT_POLYNOMIAL, (19.24, 1.0), up_to=5.3),
            Segment(Form.MOMENT_ROOT, (30.20, 92.45, 11.40), up_to=6.8),
            Segment(Form.MOMENT_POLYNOMIAL, (16.14, 1.5)),
        ),
        valid_range=(3.0, 8.5),
        citation="Ekstrom and Dziewonski (1988), Nature 332, 319-323",
        standing=Standing.REPRODUCED,
    ),
    _scordilis_surface_waves("ms", Measure.MS, (0.17, 0.20), _SCORDILIS_2006),
    _scordilis_surface_waves(
        "mi", Measure.MI, (0.5, 0.5), f"{_SCORDILIS_2006}, for Ms; the sigma is Johnston's for Mi"
    ),
    SizeRelation(
        name="scordilis-2006-mb",
        measure=Measure.MB_SHORT_PERIOD,
        segments=(Segment(Form.POLYNOMIAL, (1.03, 0.85), 0.29),),
        valid_range=(3.5, 6.2),
        range_is_published=True,
        citation=_SCORDILIS_2006,
    ),
    SizeRelation(
        name="di-giacomo-2015-ms",
        measure=Measure.MS,
        segments=(Segment(Form.EXPONENTIAL, (-0.222, 0.233, 2.863)),),
        valid_range=(3.0, 8.5),
        citation=_DI_GIACOMO_2015,
    ),
    SizeRelation(
        name="di-giacomo-2015-mb",
        measure=Measure.MB_SHORT_PERIOD,
        segments=(Segment(Form.EXPONENTIAL, (-4.664, 0.859, 4.555)),),
        valid_range=(5.0, 6.8),
        range_is_published=True,
        citation=_DI_GIACOMO_2015,
    ),
    SizeRelation(
        name="weatherill-2016-isc-ms",
        measure=Measure.MS,
        segments=(
            Segment(Form.POLYNOMIAL, (2.369, 0.616), 0.147, up_to=6.0),
            Segment(Form.POLYNOMIAL, (0.100, 0.994), 0.174),
        ),
        valid_range=(3.0, 8.5),
        citation=_WEATHERILL_2016,
    ),
    SizeRelation(
        name="weatherill-2016-isc-mb",
        measure=Measure.MB_SHORT_PERIOD,
        segments=(Segment(Form.POLYNOMIAL, (-0.142, 1.084), 0.317),),
        valid_range=(3.5, 6.5),
        citation=_WEATHERILL_2016,
    ),
    SizeRelation(
        name="weatherill-2016-neic-ms",
        measure=Measure.MS,
        segments=(
            Segment(Form.POLYNOMIAL, (1.798, 0.723), 0.159, up_to=6.47),
            Segment(Form.POLYNOMIAL, (-0.026, 1.005), 0.187),
        ),
        valid_range=(3.0, 8.5),
        citation=_WEATHERILL_2016,
    ),
    SizeRelation(
        name="weatherill-2016-neic-mb",
        measure=Measure.MB_SHORT_PERIOD,
        segments=(Segment(Form.POLYNOMIAL, (-0.659, 1.159), 0.283),),
        valid_range=(3.5, 6.5),
        citation=_WEATHERILL_2016,
    ),
    *CEUS_RELATIONS,
    *REGIONAL_RELATIONS,
)

RELATIONS: Mapping[str, SizeRelation] = MappingProxyType({each.name: each for each in _ALL})


@lru_cache(maxsize=256)
def default_relation(measure: str) -> SizeRelation:
    """The relation that Wheeler (2014) uses for this kind of size; for MD and MC, CEUS-SSC's."""
    if measure in MW_KINDS:
        return RELATIONS["as-published"]
    # mB is treated as Ms, which is valid for earthquakes shallower than 60 km.
    wanted = Measure.MS if measure == Measure.MB_BROADBAND else AREA_OF_RADIUS.get(measure, measure)
    for relation in _ALL:
        if relation.measure == wanted:
            return relation
    raise SizeError(f"there is no built-in relation from {kind_in_words(measure)} to Mw")
