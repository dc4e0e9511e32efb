"""Why something is left out of the catalog. The codes are stored and exported: never change one."""

EARTHQUAKE_REASONS = {
    "foreshock": "Foreshock",
    "aftershock": "Aftershock",
    "dependent": "Dependent shock, with no mainshock named",
    "active-crust": "In active or oceanic crust",
    "outside-region": "Outside the region of the catalog",
    "unverified": "Not verified as an earthquake",
    "explosion": "Blast or explosion",
    "induced": "In a zone of induced earthquakes",
    "mining": "In a zone of mining",
    "not-an-earthquake": "Not an earthquake",
    "duplicate": "Duplicate",
    "too-deep": "Too deep",
    "too-small": "Too small",
    "withdrawn": "Withdrawn by its source",
    "no-size": "No usable size",
    "no-time": "No usable date",
    "other": "Other (see the note)",
}

# If a mainshock is excluded for one of these, its foreshocks and aftershocks stay in the catalog.
OUTSIDE_REASONS = ("active-crust", "outside-region")
DEPENDENT = "dependent"
DEPENDENT_REASONS = ("foreshock", "aftershock", DEPENDENT)
# The earthquake happened, and its values hold, though this catalog leaves it out.
_REAL = frozenset(
    (
        *("", *DEPENDENT_REASONS, *OUTSIDE_REASONS, "induced", "mining"),
        *("too-deep", "too-small", "no-size", "no-time"),
    )
)

WITHDRAWN_IN_WORDS = "its source no longer lists it, or its import was undone"
# Only an explanation has this reason: such a record is in no list, count or release.
UNMATCHED = "unmatched"
UNDONE = "undone"  # only Undo gives this reason
UNDONE_NOTE = "Its entry was undone."  # of a typed earthquake, whose reason is "withdrawn"

EVIDENCE_REASONS = {
    "error": "Error or misprint",
    "superseded": "Superseded by a better value",
    "poorly-constrained": "Poorly constrained",
    "no-sigma": "Published without an uncertainty",
    "sigma-too-small": "Its published uncertainty is too small",
    "saturated": "The scale is saturated",
    "method": "Flawed or unsuitable method",
    "mislocated": "Wrong place",
    "other-earthquake": "Belongs to another earthquake",
    "duplicate": "Duplicate",
    "flagged": "Flagged by its source",
    UNDONE: "Its entry was undone",
    "other": "Other (see the note)",
}

PIN_REASONS = {
    "better-constrained": "Better constrained than the policy's choice",
    "special-study": "From a special study of this earthquake",
    "local-knowledge": "Local or historical knowledge",
    "other": "Other (see the note)",
}
FAILED_TITLE = "The computation failed"
_TITLES = {
    "failed": FAILED_TITLE,
    UNMATCHED: "An unmatched record",
    **PIN_REASONS,
    **EARTHQUAKE_REASONS,
    **EVIDENCE_REASONS,
}


def is_real_earthquake(exclusion_reason: str) -> bool:
    """False if the reason casts doubt on the event itself. The public is then given no Mw."""
    return exclusion_reason in _REAL


def reason_title(reason: str) -> str:
    """A reason's code as a label: "Too deep"."""
    return _TITLES.get(reason, reason).removesuffix(" (see the note)")


def in_words(reason: str, note: str = "", by: str = "") -> str:
    """A reason's code as part of a sentence: "error or misprint (by ana): wrong unit"."""
    title = reason_title(reason)
    text = title[:1].lower() + title[1:]
    if by:
        text += f" (by {by})"
    return f"{text}: {note}" if note else text
