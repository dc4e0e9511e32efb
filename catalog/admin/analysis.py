"""From catalog to hazard input: statistics, fits and calibrations.

SciPy and matplotlib are imported where they are used, so that no other page waits for them.
"""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase

from catalog.admin.base import page, svg_data_url, to_job, user_of
from catalog.admin.policies import save_and_preview
from catalog.admin.selection_forms import SelectionForm, mw_field, open_choice, year_field
from catalog.background.jobs import start_job
from catalog.errors import QuakebookError
from catalog.models import Release, Upload
from catalog.queries.policies import active_policy
from catalog.queries.shocks.lost_clusters import lost_by, lost_in_words
from catalog.releases.versions import policy_of, rows_of
from catalog.services.importing.uploads import CHUNK_BYTES, as_file, keep_upload, kept_chunks
from catalog.services.relations import check_new_name
from catalog.services.solving.solutions import finish_short_queue
from intensity import Form

if TYPE_CHECKING:
    from catalog.queries.analysis.zones import Zones

_PAIRS_SHOWN = 200


def _choices(*names: str) -> list[tuple[str, str]]:
    return [(name, name) for name in names]


class VersionForm(SelectionForm):
    """Picks earthquakes of the working catalog or of a release."""

    release = open_choice("Catalog")
    field_order = ["release"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        names = Release.objects.order_by("-id").values_list("name", flat=True)
        self.fields["release"].widget.choices = [("", "Working catalog"), *_choices(*names)]


class StatisticsForm(VersionForm):
    completeness = forms.CharField(
        required=False,
        label="Complete from (Mw:year)",
        widget=forms.TextInput({"placeholder": "Automatic, or 5.5:1964, 7:1900"}),
    )
    smallest_mw = mw_field("Rates from Mw")
    bin_width = forms.FloatField(required=False, widget=forms.NumberInput({"placeholder": "0.1"}))
    end_year = forms.FloatField(required=False)
    truncate_at = mw_field("Truncate the law at Mw")
    prior = forms.ChoiceField(
        required=False,
        label="Prior of Mmax",
        choices=[
            ("all", "All stable crust"),
            ("extended", "Extended stable crust"),
            ("non-extended", "Non-extended stable crust"),
        ],
    )


class ZonesForm(StatisticsForm):
    file = forms.FileField(
        required=False,
        label="Zones",
        widget=forms.FileInput,
        help_text="GeoJSON, a zipped shapefile or a GeoPackage.",
    )
    zone_name = forms.CharField(
        required=False,
        label="Zone name attribute",
        widget=forms.TextInput({"placeholder": "Automatic"}),
    )
    upload = forms.IntegerField(required=False, widget=forms.HiddenInput)  # the last file given
    field_order = ["file", "zone_name", "release"]


class MagnitudePairsForm(forms.Form):
    region = forms.CharField(required=False)
    from_year = year_field("From year")
    until_year = year_field("To year")


class FitForm(forms.Form):
    kind = forms.CharField(label="Magnitude", widget=forms.TextInput({"placeholder": "Ms"}))
    method = forms.ChoiceField(
        choices=[
            ("orthogonal", "Orthogonal, linear"),
            ("hinged", "Orthogonal, one hinge"),
            ("quadratic", "Weighted quadratic"),
        ]
    )
    source = forms.CharField(required=False)
    agency = forms.CharField(required=False)
    region = forms.CharField(required=False)
    from_year = year_field("From year")
    until_year = year_field("To year")
    min_value = mw_field("From magnitude")
    shallower_than_km = forms.FloatField(required=False, label="Shallower than (km)")
    sigma = forms.FloatField(
        required=False, min_value=0.001, max_value=5, label="Sigma, if none is stated"
    )


class CodaCalibrationForm(forms.Form):
    name = forms.SlugField(max_length=60, widget=forms.TextInput({"placeholder": "my-coda"}))
    region = forms.CharField(required=False)
    exponent = forms.FloatField(
        required=False, min_value=0.1, max_value=20, label="Fix the exponent at"
    )
    max_mw = forms.FloatField(required=False, label="Largest Mw of a master event")


class CalibrationForm(SelectionForm):
    name = forms.CharField()
    form = forms.ChoiceField(choices=_choices(*Form))
    select = forms.BooleanField(
        required=False,
        label="Szeliga's selection",
        help_text="Only earthquakes since 1950, at most 40 km deep, with over 15 intensities.",
    )
    field_order = ["name", "form", "select"]

    def clean_name(self) -> str:
        try:
            check_new_name(self.cleaned_data["name"])
        except QuakebookError as error:
            raise forms.ValidationError(str(error)) from None
        return str(self.cleaned_data["name"])


def _selected(request: HttpRequest, form: SelectionForm, release: str) -> QuerySet[Any]:
    """The rows of the form, with a warning if they lack whole clusters."""
    finish_short_queue()
    everything, is_download = rows_of(release), "download" in {*request.GET, *request.POST}
    if not is_download and (lost := lost_by(form.selection(), everything)):
        messages.warning(request, lost_in_words(lost))
    return form.selection().narrow(everything)


def statistics(request: HttpRequest) -> HttpResponseBase:
    from catalog.plots.statistics import section_figure
    from catalog.queries.analysis import samples
    from catalog.statistics.report import statistics_report

    form, sections = StatisticsForm(request.GET), []
    try:
        if form.is_valid():
            release = form.cleaned_data["release"]
            settings = samples.settings_from(form.cleaned_data, policy_of(release))
            rows = _selected(request, form, release)
            sections = statistics_report(samples.sample_of(rows), settings)
    except QuakebookError as error:
        form.add_error(None, str(error))
    wanted = request.GET.get("download")
    if wanted == "json" and sections:
        return JsonResponse(
            list(map(samples.section_dict, sections)),
            safe=False,
            headers=saved_as("statistics.json"),
        )
    for section in sections:
        if section.name == wanted:
            return HttpResponse(
                samples.table_csv(section.table), "text/csv", headers=saved_as(f"{wanted}.csv")
            )
    shown = [(section, svg_data_url(section_figure(section))) for section in sections]
    return page(request, "admin/catalog/statistics.html", "Statistics", form=form, sections=shown)


def zones(request: HttpRequest) -> HttpResponseBase:
    from catalog.queries.analysis import samples
    from catalog.queries.analysis.zones import shown_zones, zone_statistics

    data = request.POST.copy() if request.method == "POST" else None
    form, shown = ZonesForm(data, request.FILES or None, initial=request.GET.dict()), {}
    try:
        if data is not None and form.is_valid():
            given = form.cleaned_data
            if file := given["file"]:
                given["upload"] = keep_upload(file.name, file.chunks(CHUNK_BYTES)).pk
                data["upload"] = str(given["upload"])
            shown["file_name"], areas = _zones_of(given["upload"], given["zone_name"])
            rows = _selected(request, form, given["release"])
            settings = samples.settings_from(given, policy_of(given["release"]))
            section = zone_statistics(rows, areas, settings)
            if data.get("download") == "json":
                return JsonResponse(samples.section_dict(section), headers=saved_as("zones.json"))
            if data.get("download") == "csv":
                text = samples.table_csv(section.table)
                return HttpResponse(text, "text/csv", headers=saved_as("zones.csv"))
            headings, cells = shown_zones(section)
            shown |= {"section": section, "headings": headings, "rows": cells}
    except QuakebookError as error:
        form.add_error(None, str(error))
    return page(request, "admin/catalog/zones.html", "Rates and Mmax by zone", form=form, **shown)


def _zones_of(upload_id: int | None, attribute: str) -> tuple[Any, "Zones"]:
    """The name of the uploaded file, and its zones."""
    from catalog.queries.analysis.zones import stored_zones, zones_in_file

    if not upload_id:
        return "", stored_zones()
    with as_file(kept_chunks(upload_id)) as path:
        return Upload.objects.get(pk=upload_id).name, zones_in_file(path, attribute)


def magnitude_pairs(request: HttpRequest) -> HttpResponseBase:
    from catalog.queries.analysis.magnitude_pairs import magnitude_pairs as count_pairs

    form, shown = MagnitudePairsForm(request.GET), {}
    try:
        if form.is_valid():
            pairs = count_pairs(**form.cleaned_data)
            shown = {
                "pairs": pairs,
                "with_mw": [
                    (each, each.fit and urlencode(each.fit | {"method": "orthogonal"}))
                    for each in pairs.with_mw
                ],
                "together": pairs.together[:_PAIRS_SHOWN],
            }
    except QuakebookError as error:
        form.add_error(None, str(error))
    return page(
        request, "admin/catalog/magnitude_pairs.html", "Pairs of magnitudes", form=form, **shown
    )


def fit(request: HttpRequest) -> HttpResponseBase:
    from catalog.plots.fits import fit_figure, residual_figure
    from catalog.queries.analysis.conversion_fits import FitRequest, fit_to_direct_mw
    from catalog.rules.policy.fitted_relations import with_conversion

    form, shown = FitForm(request.GET or None), {}
    try:
        if form.is_valid():
            asked = FitRequest(**form.cleaned_data)
            result, others = fit_to_direct_mw(asked)
            if request.method == "POST":
                document = with_conversion(
                    active_policy().document, result.relation, asked.conditions
                )
                return save_and_preview(request, document, f"Adopted {result.relation.name}")
            shown = {
                "fit": result,
                "scores": [result.score, *others],
                "images": [
                    svg_data_url(fit_figure(result, others)),
                    svg_data_url(residual_figure(result)),
                ],
            }
    except QuakebookError as error:
        form.add_error(None, str(error))
    return page(request, "admin/catalog/fit.html", "Fit a conversion to Mw", form=form, **shown)


def coda(request: HttpRequest) -> HttpResponseBase:
    from catalog.queries.analysis.coda_calibration import calibrate_from_masters
    from catalog.rules.policy.fitted_relations import with_coda_relation

    form, result = CodaCalibrationForm(request.GET or None), None
    try:
        if form.is_valid():
            result = calibrate_from_masters(**form.cleaned_data)
            if request.method == "POST":
                document = with_coda_relation(
                    active_policy().document, result.relation, form.cleaned_data["region"]
                )
                return save_and_preview(request, document, f"Adopted {result.relation.name}")
    except QuakebookError as error:
        form.add_error(None, str(error))
    return page(
        request, "admin/catalog/coda.html", "Calibrate coda moments", form=form, result=result
    )


def calibration(request: HttpRequest) -> HttpResponseBase:
    form = CalibrationForm(request.POST or None)
    if form.is_valid():
        parameters = {name: form.cleaned_data[name] for name in ("name", "form", "select")}
        parameters["selection"] = asdict(form.selection())
        return to_job(
            start_job(
                kind="calibrate",
                title=f"Calibrate {parameters['name']}",
                parameters=parameters,
                user=user_of(request),
            )
        )
    intro = "Uses the earthquakes with intensity points whose epicenter and Mw are instrumental."
    return page(
        request,
        "admin/catalog/form.html",
        "Calibrate an intensity relation",
        form=form,
        intro=intro,
        submit="Calibrate",
    )


def saved_as(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}
