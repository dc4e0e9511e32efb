"""A policy: the rules of a catalog as validated data. docs/policy.md describes every field."""

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from importlib.resources import files
from typing import Annotated, Literal

import yaml
from pydantic import Field, PositiveFloat, ValidationError

from catalog.errors import FileError, QuakebookError
from catalog.formats.event_types import NOT_AN_EARTHQUAKE
from catalog.formats.located_yaml import LocatedYaml, Location
from catalog.formats.yaml_problems import NO_SUCH_KEY, Problem, cause_of, guess
from catalog.rules.policy.appended_sections import with_appended_sections_joined
from catalog.rules.policy.areas import ExclusionZone, StudyArea
from catalog.rules.policy.coda import Coda
from catalog.rules.policy.declustering import Declustering
from catalog.rules.policy.intensity import Intensity
from catalog.rules.policy.magnitude import Magnitude, RelationSpec
from catalog.rules.policy.matching import Matching
from catalog.rules.policy.profiles import OriginProfile, Profiles, origin_profiles
from catalog.rules.policy.review import ReviewLimits
from catalog.rules.policy.selectors import OriginSelector, PolicyPart, Selector
from conversions import (
    RELATIONS,
    SizeRelation,
)
from conversions.measures import AREA_OF_RADIUS

DEFAULT_PRESET = "global"
LONGEST_DOCUMENT = 200_000
NO_SUCH_FIELD = "there is no such field"

Fault = tuple[Location, str]  # a place in the policy, and what is wrong there


class PolicyError(QuakebookError):
    def __init__(self, located: list[Problem]) -> None:
        self.located = sorted(dict.fromkeys(located), key=lambda each: each.line)
        self.problems = [str(each) for each in self.located]
        super().__init__("\n  ".join(["The policy is not valid:", *self.problems]))

    @classmethod
    def in_text(cls, document: str, faults: list[Fault], line: int = 0) -> "PolicyError":
        """Finds each fault's line, unless it is given. A mistake in the YAML itself goes first."""
        try:
            text = LocatedYaml(document)
        except FileError as error:
            return cls([Problem(error.line, (), error.cause)])
        return cls([Problem(line or text.line_of(where), where, cause) for where, cause in faults])


class Inclusion(PolicyPart):
    exclude_active_crust: bool = False
    exclude_dependents: bool = False
    min_magnitude: float | None = None
    min_mw: float | None = None
    max_depth_km: PositiveFloat | None = None
    study_area: StudyArea | None = None
    exclusion_zones: list[ExclusionZone] = []
    # A record counts as an explosion or another event if its event type has one of these words.
    explosion_words: list[str] = ["explosion", "blast", "quarry", "nuclear", "road cut"]
    other_event_words: list[str] = [
        *("not existing", "slide", "avalanche", "collapse", "crash", "meteor", "sonic"),
        *("ice quake", "thunder", "acoustic", "atmospheric", NOT_AN_EARTHQUAKE),
    ]

    def reason_against(self, event_type: str) -> str:
        """Why a record of this type is no earthquake, or "" if it is one."""
        if any(map(event_type.__contains__, self.explosion_words)):
            return "explosion"
        return (
            "not-an-earthquake" if any(map(event_type.__contains__, self.other_event_words)) else ""
        )

    @property
    def region_names(self) -> list[str]:
        """The codes and groups of the study area and the exclusion zones."""
        areas = (self.study_area, *self.exclusion_zones)
        return [name for area in areas if area for name in area.regions]


class Policy(PolicyPart):
    format: Literal[1] = 1
    name: str = Field(pattern=r"^[\w.-]{1,60}$")
    description: str = ""
    matching: Matching = Matching()
    origin: list[OriginSelector] = Field(min_length=1)
    depth: list[OriginSelector] = Field(min_length=1)
    relations: dict[str, RelationSpec] = {}
    magnitude: Magnitude
    inclusion: Inclusion = Inclusion()
    declustering: Declustering | None = None
    intensity: Intensity = Intensity()
    coda: Coda = Coda()
    review: ReviewLimits = ReviewLimits()
    transition_km: PositiveFloat = 40.0
    bundled_crust: bool = False  # the bundled polygons give the crust type where no region does
    areas: dict[str, Annotated[list[tuple[float, float]], Field(min_length=3)]] = {}

    @cached_property
    def origin_profiles(self) -> Profiles[OriginProfile]:
        return origin_profiles(self.origin, self.depth)

    @property
    def ranks_origins_by_region(self) -> bool:
        return any(rule.regions is not None for rule in (*self.origin, *self.depth))

    @property
    def _selectors(self) -> list[Selector]:
        declustering = self.declustering or Declustering()
        selectors: list[Selector] = [
            *self.origin,
            *self.depth,
            *self.magnitude.selectors,
            *(each for step in declustering.magnitude for each in step.order),
        ]
        for selector in selectors:  # the list grows as exceptions are found
            selectors += getattr(selector, "unless", ())
        return selectors

    @property
    def region_codes(self) -> set[str]:
        """Those that its rules and its coda relations name. A group of regions is no code."""
        named = {code for selector in self._selectors for code in selector.regions or ()}
        return named.union(self.coda.by_region)

    @property
    def source_codes(self) -> set[str]:
        """Every source code that the policy names."""
        declustering = self.declustering or Declustering()
        named = {code for selector in self._selectors for code in selector.sources or ()}
        return named.union(
            declustering.source_flags, *(rule.sources for rule in self.matching.by_source)
        )

    @cached_property
    def all_relations(self) -> Mapping[str, SizeRelation]:
        return {**RELATIONS, **{name: spec.build(name) for name, spec in self.relations.items()}}


def parse_policy(document: str) -> Policy:
    """The policy in a YAML or JSON text, or a PolicyError that names each wrong field."""
    if len(document) > LONGEST_DOCUMENT:
        raise PolicyError([Problem(1, (), f"it is over {LONGEST_DOCUMENT:,} characters long")])
    return _parse(tidied(document))


def saved_policy(document: str) -> Policy:
    """For a text that `parse_policy` accepted when it was saved. libyaml reads it faster."""
    try:
        return _parse(tidied(document), getattr(yaml, "CSafeLoader", _Loader))
    except PolicyError:
        return parse_policy(document)


def tidied(document: str) -> str:
    """The text as it is read and saved."""

    def is_a_presets(section: str, value: object) -> bool:
        presets = (yaml.safe_load(preset_document(name)) for name in preset_names())
        return any(section in each and each[section] == value for each in presets)

    return with_appended_sections_joined(document, is_a_presets)


def preset_names() -> list[str]:
    folder = files("catalog.rules") / "presets"
    return sorted(each.name.removesuffix(".yaml") for each in folder.iterdir())


def preset_document(name: str) -> str:
    if name not in preset_names():
        raise QuakebookError(
            f"There is no preset {name!r}. Use one of: {', '.join(preset_names())}."
        )
    return (files("catalog.rules") / "presets" / f"{name}.yaml").read_text(encoding="utf-8")


def preset(name: str) -> Policy:
    return parse_policy(preset_document(name))


class _Loader(yaml.SafeLoader):
    """Refuses aliases, and a key that is given twice: PyYAML would silently keep the last.

    PyYAML reads YAML 1.1. Stored policies rely on that: in 1.2, `no` and `010` have other values.
    """

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        if self.check_event(yaml.AliasEvent):
            raise FileError("aliases (*name) are not supported", self.line + 1)
        node = super().compose_node(parent, index)
        if isinstance(node, yaml.MappingNode):
            seen = set()
            for key, _ in node.value:
                if str(key.value) in seen:
                    raise FileError(f"{key.value} is given twice", key.start_mark.line + 1)
                seen.add(str(key.value))
        return node

    def construct_object(self, node: yaml.Node, deep: bool = False) -> object:
        try:
            return super().construct_object(node, deep)
        except ValueError as error:  # such as the date 1959-13-01
            cause = f"{node.value} cannot be read: {error}"
            raise FileError(cause, node.start_mark.line + 1) from None


@lru_cache(maxsize=16)
def _parse(document: str, loader: type = _Loader) -> Policy:
    try:
        data = yaml.load(document, loader)
        if not isinstance(data, dict):
            raise FileError("the policy must be a set of 'key: value' lines")
        policy = Policy.model_validate(data)
    except FileError as error:
        raise PolicyError([Problem(error.line, (), error.cause)]) from None
    except ValidationError as error:
        schema = Policy.model_json_schema()
        faults = [
            (each["loc"], cause_of(each, schema).replace(NO_SUCH_KEY, NO_SUCH_FIELD))
            for each in error.errors()
        ]
        raise PolicyError.in_text(document, faults) from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"it cannot be read as YAML: {getattr(error, 'problem', error)}"
        raise PolicyError.in_text(document, [((), cause)], mark.line + 1 if mark else 1) from None
    if faults := _relation_problems(policy) + _area_problems(policy):
        raise PolicyError.in_text(document, faults)
    return policy


def _area_problems(policy: Policy) -> list[Fault]:
    def named(value: object, path: Location) -> Iterator[Fault]:
        if isinstance(value, dict | list):
            for key, item in value.items() if isinstance(value, dict) else enumerate(value):
                yield from named(item, (*path, key))
        elif path[-1] == "inside" and value and value not in policy.areas:
            yield path, f"there is no {value!r} under areas"

    return list(named(policy.model_dump(include={"magnitude", "declustering"}), ()))


def _relation_problems(policy: Policy) -> list[Fault]:
    problems: list[Fault] = []
    for name, spec in policy.relations.items():
        try:
            spec.build(name)
        except ValueError as error:
            problems.append((("relations", name), str(error)))
    if problems:
        return problems
    for position, rule in enumerate(policy.magnitude.conversions):
        where = ("magnitude", "conversions", position)
        for field, used in (("relation", rule.relation), ("undo", rule.undo)):
            if used and used not in policy.all_relations:
                hint = guess(used, policy.all_relations)
                problems.append(((*where, field), f"there is no relation {used!r}{hint}"))
        if relation := policy.all_relations.get(rule.relation or ""):
            kinds = [rule.counts_as] if rule.counts_as else rule.when.kinds or ["any kind"]
            wrong = [kind for kind in kinds if AREA_OF_RADIUS.get(kind, kind) != relation.measure]
            if wrong and relation.name != "as-published":
                cause = f"{relation.name} converts {relation.measure}, not {wrong[0]}"
                problems.append(
                    ((*where, "relation"), f"{cause}; narrow when.kinds or add counts_as")
                )
    return problems
