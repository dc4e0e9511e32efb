"""The page that chooses the policy's declustering, and shows the methods side by side."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

from catalog.admin.analysis import saved_as
from catalog.admin.base import page, svg_data_url, to_job, user_of
from catalog.admin.selection_forms import SelectionForm
from catalog.background.jobs import start_job
from catalog.background.queues import EARTHQUAKES
from catalog.errors import QuakebookError
from catalog.models import QueuedDeclustering, ShockLink
from catalog.queries.policies import active_policy
from catalog.rules.policy.declustering import NAMED_METHODS, Declustering
from catalog.rules.policy.declustering_edits import with_declustering
from catalog.rules.policy.schema import parse_policy
from catalog.services.curation.shock_links import shock_counts
from catalog.services.solving.solutions import finish_short_queue

_MOST_COMPARED = 100_000  # more would keep a web thread for minutes


class DeclusterForm(forms.Form):
    method = forms.ChoiceField(
        required=False,
        choices=[(name, name) for name in NAMED_METHODS],
    )
    foreshock_fraction = forms.FloatField(
        required=False,
        min_value=0,
        max_value=1,
        help_text="Multiplies the time window before a mainshock.",
    )

    def __init__(self, data: Any) -> None:
        rules = active_policy().rules.declustering
        fraction = rules.windows.foreshock_fraction if rules else 1.0
        initial = {"method": rules and rules.method, "foreshock_fraction": fraction}
        super().__init__(data, initial=initial)
        if rules and rules.method not in NAMED_METHODS:
            widget = self.fields["method"].widget
            widget.choices = [("", rules.method), *widget.choices]


class ComparisonForm(SelectionForm):
    shocks = None  # type: ignore[assignment]
    completeness = forms.CharField(
        required=False,
        label="Complete from (Mw:year)",
        widget=forms.TextInput({"placeholder": "Automatic, or 5.5:1964, 7:1900"}),
    )


def declustering(request: HttpRequest) -> HttpResponseBase:
    form = DeclusterForm(request.POST if request.method == "POST" else None)
    version = active_policy()
    if form.is_valid():
        given = form.cleaned_data
        parse_policy(
            with_declustering(version.document, given["method"], given["foreshock_fraction"])
        )
        job = start_job(
            kind="decluster", title="Decluster", parameters=given, user=user_of(request)
        )
        return to_job(job)
    compared = ComparisonForm(request.GET if "compare" in request.GET else None)
    shown: dict[str, Any] = {}
    try:
        if compared.is_valid():
            shown = _comparison(compared)
    except QuakebookError as error:
        compared.add_error(None, str(error))
    for section in shown.get("sections", ()):
        if section.name == request.GET.get("download"):
            from catalog.queries.analysis.samples import table_csv

            headers = saved_as(f"{section.name}.csv")
            return HttpResponse(table_csv(section.table), "text/csv", headers=headers)
    rules = version.rules.declustering
    return page(
        request,
        "admin/catalog/declustering.html",
        "Decluster",
        form=form,
        compared=compared,
        version=version,
        rules=rules,
        counts=_counts(rules) if rules else "",
        old_links=ShockLink.objects.filter(decided_by=ShockLink.DecidedBy.WINDOWS).count(),
        **shown,
    )


def _counts(rules: Declustering) -> str:
    if EARTHQUAKES.holds() or QueuedDeclustering.objects.exists():
        return "The latest changes are still being worked through."
    return "" if rules.method == "none" else shock_counts().in_words(rules)


def _comparison(form: ComparisonForm) -> dict[str, Any]:
    from catalog.plots.declustering import shares_figure  # these are slow to load
    from catalog.queries.analysis.samples import settings_from
    from catalog.services.solving.declustering_comparison import compare_methods

    finish_short_queue()
    if active_policy().rules.declustering and EARTHQUAKES.holds():
        raise QuakebookError("The catalog is still being recomputed. Try again when that is done.")
    if sum(form.tallies["exclusion"].values()) > _MOST_COMPARED:
        raise QuakebookError(
            f"This page compares catalogs of up to {_MOST_COMPARED:,} earthquakes. "
            "For this one, run: quakebook decluster --compare"
        )
    settings = settings_from(form.cleaned_data, active_policy().rules)
    sections = compare_methods(form.selection(), settings)
    shares = next(each for each in sections if each.name == "shares")
    return {"sections": sections, "image": svg_data_url(shares_figure(shares))}
