import math
from argparse import ArgumentParser
from typing import Any

from catalog.errors import QuakebookError
from catalog.estimates import LARGEST_MAGNITUDE, SMALLEST_MAGNITUDE
from catalog.management.base import QuakebookCommand
from catalog.rules.explanation import mw_text, rounded
from conversions import (
    RELATIONS,
    STANDARD_MOMENT_CONSTANT,
    Measure,
    SizeError,
    SizeRelation,
    combine_isoseismals,
    default_relation,
    measure_named,
    sigma_from_uncertainty_factor,
    standardize,
)
from conversions.measures import AREAS, UNITS, unit_named
from conversions.names import kind_with_code, standing_in_words
from intensity.errors import IntensityError
from intensity.scales import Scale
from intensity.terms import LARGEST_MW_FROM_INTENSITY
from intensity.values import parse_intensity

_OUTSIDE_STABLE_CRUST: dict[str, str] = {
    Measure.ML: "hanks-kanamori-1979-ml",
    Measure.IMAX: "lolli-2024-i0",
}
_WORTH_A_WARNING = 0.35  # in Mw: the smaller sigma of Johnston's two relations
_LEAST_COMPARED = 4  # a small ML is below Mw in any crust


class Command(QuakebookCommand):
    help = "Convert one size to Mw. It needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "kind",
            metavar="KIND",
            nargs="?",
            help="such as Ms, M0 or Imax; --list explains every code",
        )
        parser.add_argument("value", metavar="VALUE", nargs="?", help="the size to convert")
        parser.add_argument(
            "--relation",
            metavar="NAME",
            help="the relation to use; by default, that of Wheeler (2014)",
        )
        parser.add_argument("--sigma", type=float, help="the uncertainty of the value, in its unit")
        parser.add_argument(
            "--unit", default="", help="the unit of M0: dyne-cm (the default) or Nm"
        )
        parser.add_argument(
            "--uncertainty-factor",
            type=float,
            metavar="U",
            help="the uncertainty factor of M0; 1.6 for CMT",
        )
        parser.add_argument(
            "--scale", default=Scale.MMI, help="the intensity scale of Imax; MMI by default"
        )
        parser.add_argument(
            "--moment-constant",
            type=float,
            default=STANDARD_MOMENT_CONSTANT,
            help=f"C in Mw = (2/3)(log M0 - C); {STANDARD_MOMENT_CONSTANT} by default",
        )
        parser.add_argument("--list", action="store_true", help="list the relations")
        parser.add_argument("--json", action="store_true", help="print JSON")

    def handle(self, **options: Any) -> None:
        if options["list"]:
            self._list()
            return
        if options["value"] is None:
            raise QuakebookError("Give a kind and a value, as in: quakebook convert Ms 6.5")
        try:
            result = _convert(options)
        except (SizeError, IntensityError) as error:
            raise QuakebookError(f"Cannot convert: {str(error).rstrip('.')}.") from None
        if options["json"]:
            self.write_json(result)
            return
        self.stdout.write(f"Mw {mw_text(result['mw'], result['mw_sigma'])}")
        standing = standing_in_words(result["standing"])
        self.stdout.write(f"by {result['relation']} ({standing}): {result['citation']}")
        for warning in result["warnings"]:
            self.say(f"Warning: {warning}.")

    def _list(self) -> None:
        rows = [
            (
                each.name,
                kind_with_code(each.measure),
                "{:g} to {:g}".format(*each.valid_range),
                standing_in_words(each.standing),
                each.citation,
            )
            for each in RELATIONS.values()
        ]
        self.write_table(("name", "from", "range", "standing", "citation"), rows)


def _convert(options: dict[str, Any]) -> dict[str, Any]:
    written_kind = measure_named(options["kind"])
    kind = Measure.IMAX.value if written_kind.upper() in ("I0", "IO") else written_kind
    written = _value(kind, options)
    kind, value, sigma = standardize(kind, written, options["sigma"], unit_named(options["unit"]))
    relation = _relation(kind, options["relation"])
    if kind not in (*UNITS, Measure.IMAX) and not SMALLEST_MAGNITUDE <= value <= LARGEST_MAGNITUDE:
        limits = f"{SMALLEST_MAGNITUDE:g} and {LARGEST_MAGNITUDE:g}"
        raise SizeError(f"{kind} {value:g} is not between {limits}")
    if not 15.5 <= options["moment_constant"] <= 16.5:
        raise SizeError("the moment constant is from 15.5 to 16.5, for moments in dyne-cm")
    conversion = relation.convert(value, sigma, moment_constant=options["moment_constant"])
    mw_sigma, warnings = conversion.mw_sigma, list(conversion.warnings)
    if options["uncertainty_factor"] is not None:
        if kind != Measure.M0:
            raise SizeError("an uncertainty factor can be given only for M0")
        mw_sigma = sigma_from_uncertainty_factor(options["uncertainty_factor"])
    if kind == Measure.MB_BROADBAND:
        warnings.append("mB is taken as Ms, which is valid for earthquakes shallower than 60 km")
    if not options["relation"] and (better := _OUTSIDE_STABLE_CRUST.get(kind)):
        other = RELATIONS[better].convert(value)
        if abs(other.mw - conversion.mw) > _WORTH_A_WARNING and value >= _LEAST_COMPARED:
            warnings.append(
                f"{relation.name} was made for stable crust. For active crust, {better} gives "
                f"Mw {other.mw:.2f}"
            )
    if kind == Measure.IMAX and conversion.mw > LARGEST_MW_FROM_INTENSITY:
        warnings.append(
            "one intensity cannot show that an earthquake is so large, since shaking saturates"
        )
    if kind in AREAS and mw_sigma:
        alone = combine_isoseismals([(conversion.mw, mw_sigma)]).mw_sigma
        warnings.append(
            f"if this is the only isoseismal of its map, the catalog uses sigma {alone:.2f}"
        )
    return {
        "mw": rounded(conversion.mw),
        "mw_sigma": rounded(mw_sigma),
        "kind": written_kind,
        "value": written,
        "relation": relation.name,
        "standing": relation.standing,
        "citation": relation.citation,
        "valid_range": relation.valid_range,
        "in_range": conversion.in_range,
        "warnings": warnings,
    }


def _value(kind: str, options: dict[str, Any]) -> float:
    text = options["value"]
    try:
        value = parse_intensity(text, options["scale"]).mmi if kind == Measure.IMAX else float(text)
    except ValueError as error:
        raise SizeError(
            str(error) if kind == Measure.IMAX else f"{text!r} is not a number"
        ) from None
    if value is None or not math.isfinite(value):
        raise SizeError(f"{text!r} is not a definite value")
    return value


def _relation(kind: str, name: str | None) -> SizeRelation:
    usual = default_relation(kind)
    fitting = [each.name for each in RELATIONS.values() if each.measure == usual.measure]
    if name and name not in fitting:
        raise SizeError(f"{name!r} is not a relation for {kind}; use one of {', '.join(fitting)}")
    return RELATIONS[name] if name else usual
