import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.datetime
import django.db.models.functions.text
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("catalog", "0001_functions"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="BoundaryPiece",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("corner", django.contrib.gis.db.models.fields.PointField(dim=3, srid=4978)),
                (
                    "line",
                    django.contrib.gis.db.models.fields.GeometryField(
                        geography=True, spatial_index=False, srid=4326
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Earthquake",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                (
                    "excluded_by",
                    models.CharField(blank=True, db_default="", default="", editable=False),
                ),
                (
                    "given_label",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="Leave empty for a label made from the region and date.",
                    ),
                ),
                ("note", models.TextField(blank=True, db_default="", default="")),
                (
                    "given_region",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="Overrides the polygons, as do the next two.",
                        verbose_name="region",
                    ),
                ),
                (
                    "given_crust_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("SCR", "SCR: stable continental crust"),
                            ("TI", "TI: transitional, inside a stable region"),
                            ("TO", "TO: transitional, outside a stable region"),
                            ("ACR", "ACR: active or oceanic crust"),
                        ],
                        db_default="",
                        default="",
                        verbose_name="crust type",
                    ),
                ),
                (
                    "given_mmax_zone",
                    models.CharField(
                        blank=True, db_default="", default="", verbose_name="Mmax zone"
                    ),
                ),
                (
                    "override_reason",
                    models.CharField(
                        blank=True, db_default="", default="", verbose_name="reason for overriding"
                    ),
                ),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("foreshock", "Foreshock"),
                            ("aftershock", "Aftershock"),
                            ("active-crust", "In active or oceanic crust"),
                            ("outside-region", "Outside the region of the catalog"),
                            ("unverified", "Not verified as an earthquake"),
                            ("explosion", "Blast or explosion"),
                            ("not-an-earthquake", "Not an earthquake"),
                            ("duplicate", "Duplicate"),
                            ("too-deep", "Too deep"),
                            ("too-small", "Too small"),
                            ("withdrawn", "Withdrawn by its source"),
                            ("no-size", "No usable size"),
                            ("no-time", "No usable date"),
                            ("other", "Other (see the note)"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                (
                    "held",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="A curator merged or split it, so imports leave its records together.",
                    ),
                ),
                (
                    "merged_into",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="absorbed",
                        to="catalog.earthquake",
                    ),
                ),
            ],
            options={
                "permissions": [
                    ("view", "Can view the working catalog"),
                    ("curate", "Can curate the catalog"),
                    ("publish", "Can publish and withdraw releases"),
                ],
            },
        ),
        migrations.CreateModel(
            name="IntensitySet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                (
                    "excluded_by",
                    models.CharField(blank=True, db_default="", default="", editable=False),
                ),
                (
                    "record_id",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        editable=False,
                        verbose_name="id in its file",
                    ),
                ),
                (
                    "scale",
                    models.CharField(
                        choices=[
                            ("MMI", "MMI"),
                            ("EMS-98", "EMS-98"),
                            ("MSK", "MSK"),
                            ("MCS", "MCS"),
                            ("RF", "RF"),
                            ("DYFI", "DYFI"),
                        ],
                        default="MMI",
                        help_text="For points typed in.",
                    ),
                ),
                (
                    "preferred",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="Without a choice, the data set with the most points is.",
                    ),
                ),
                (
                    "relation",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="Empty for the region's, or else the policy's.",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("bayesian", "bayesian"),
                            ("minimum-deviation", "minimum-deviation"),
                            ("minimum-magnitude", "minimum-magnitude"),
                            ("per-level", "per-level"),
                        ],
                        db_default="",
                        default="",
                        help_text="Empty for the policy's.",
                    ),
                ),
                (
                    "depth_km",
                    models.FloatField(
                        blank=True,
                        help_text="Empty for the relation's own.",
                        null=True,
                        verbose_name="assumed depth (km)",
                    ),
                ),
                (
                    "latitude",
                    models.FloatField(
                        blank=True,
                        help_text="Give an epicenter to size without locating.",
                        null=True,
                        verbose_name="fixed latitude",
                    ),
                ),
                (
                    "longitude",
                    models.FloatField(blank=True, null=True, verbose_name="fixed longitude"),
                ),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("error", "Error or misprint"),
                            ("superseded", "Superseded by a better value"),
                            ("poorly-constrained", "Poorly constrained"),
                            ("no-sigma", "Published without an uncertainty"),
                            ("sigma-too-small", "Its published uncertainty is too small"),
                            ("saturated", "The scale is saturated"),
                            ("method", "Flawed or unsuitable method"),
                            ("mislocated", "Wrong place"),
                            ("other-earthquake", "Belongs to another earthquake"),
                            ("duplicate", "Duplicate"),
                            ("flagged", "Flagged by its source"),
                            ("undone", "Its entry was undone"),
                            ("other", "Other (see the note)"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                (
                    "earthquake",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="intensity_sets",
                        to="catalog.earthquake",
                    ),
                ),
            ],
            options={
                "verbose_name": "intensity data set",
            },
        ),
        migrations.CreateModel(
            name="QueuedEarthquake",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("urgent", models.BooleanField(db_default=False, default=False)),
                (
                    "queued_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
        ),
        migrations.CreateModel(
            name="QueuedRelocation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("urgent", models.BooleanField(db_default=False, default=False)),
                (
                    "queued_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Region",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                (
                    "code",
                    models.CharField(
                        help_text="A code of up to four letters also starts the labels of its earthquakes.",
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^\\w[\\w.&-]{0,39}\\Z",
                                "A source code is up to 40 letters, digits, and _ . & -, and starts with a letter or digit.",
                            )
                        ],
                    ),
                ),
                ("name", models.CharField(blank=True, db_default="", default="")),
                (
                    "crust",
                    models.CharField(
                        blank=True,
                        choices=[("stable", "Stable"), ("active", "Active")],
                        db_default="",
                        default="",
                        help_text="Empty if the region says nothing about the crust.",
                    ),
                ),
                (
                    "mmax_zone",
                    models.CharField(
                        blank=True, db_default="", default="", verbose_name="Mmax zone"
                    ),
                ),
                (
                    "intensity_relation",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="For the intensity data sets whose strongest point is here.",
                    ),
                ),
                (
                    "area",
                    django.contrib.gis.db.models.fields.MultiPolygonField(
                        spatial_index=False, srid=4326
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="RegionTile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("region_size", models.FloatField()),
                ("area", django.contrib.gis.db.models.fields.GeometryField(srid=4326)),
            ],
        ),
        migrations.CreateModel(
            name="RejectedRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("line", models.IntegerField()),
                ("field", models.CharField()),
                ("cause", models.TextField()),
                ("raw", models.TextField()),
            ],
            options={
                "ordering": ["imported", "line"],
            },
        ),
        migrations.CreateModel(
            name="Release",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField()),
                ("notes", models.TextField(blank=True, db_default="", default="")),
                ("title", models.CharField(blank=True, db_default="", default="")),
                ("publisher", models.CharField(blank=True, db_default="", default="")),
                ("created_at", models.DateTimeField(verbose_name="published")),
                (
                    "created_by",
                    models.CharField(
                        blank=True, db_default="", default="", verbose_name="published by"
                    ),
                ),
                ("format_version", models.SmallIntegerField()),
                ("software_version", models.CharField()),
                ("policy", models.CharField()),
                ("included_count", models.BigIntegerField(verbose_name="earthquakes")),
                ("excluded_count", models.BigIntegerField(verbose_name="excluded")),
                ("point_count", models.BigIntegerField(verbose_name="intensity points")),
                ("context", models.JSONField()),
                ("files", models.JSONField()),
                ("dictionary", models.BinaryField()),
                (
                    "withdrawn_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="withdrawn"),
                ),
                ("withdrawn_by", models.CharField(blank=True, db_default="", default="")),
                ("withdrawal_reason", models.TextField(blank=True, db_default="", default="")),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="ReleasedEarthquake",
            fields=[
                ("year", models.IntegerField(blank=True, help_text="Negative for BC.", null=True)),
                ("month", models.SmallIntegerField(blank=True, null=True)),
                ("day", models.SmallIntegerField(blank=True, null=True)),
                ("hour", models.SmallIntegerField(blank=True, help_text="UTC.", null=True)),
                ("minute", models.SmallIntegerField(blank=True, null=True)),
                ("second", models.FloatField(blank=True, null=True)),
                (
                    "calendar",
                    models.CharField(
                        choices=[("gregorian", "Gregorian"), ("julian", "Julian")],
                        db_default="gregorian",
                        default="gregorian",
                    ),
                ),
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "release_id",
                        "earthquake_id",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("release_id", models.BigIntegerField()),
                ("earthquake_id", models.BigIntegerField()),
                ("label", models.CharField(blank=True, db_default="", default="")),
                ("time_start", models.FloatField(blank=True, null=True)),
                ("time_end", models.FloatField(blank=True, null=True)),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("depth_km", models.FloatField(blank=True, null=True)),
                ("mw", models.FloatField(blank=True, null=True)),
                ("mw_sigma", models.FloatField(blank=True, null=True)),
                ("mw_basis", models.CharField(blank=True, db_default="", default="")),
                ("mw_step", models.CharField(blank=True, db_default="", default="")),
                ("time_source", models.CharField(blank=True, db_default="", default="")),
                ("epicenter_source", models.CharField(blank=True, db_default="", default="")),
                ("depth_source", models.CharField(blank=True, db_default="", default="")),
                ("mw_source", models.CharField(blank=True, db_default="", default="")),
                ("mw_relations", models.CharField(blank=True, db_default="", default="")),
                ("sigma_source", models.CharField(blank=True, db_default="", default="")),
                ("region", models.CharField(blank=True, db_default="", default="")),
                ("crust_type", models.CharField(blank=True, db_default="", default="")),
                ("mmax_zone", models.CharField(blank=True, db_default="", default="")),
                ("boundary_distance_km", models.FloatField(blank=True, null=True)),
                ("exclusion_reason", models.CharField(blank=True, db_default="", default="")),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                ("place", models.CharField(blank=True, db_default="", default="")),
                ("source_records", models.TextField(blank=True, db_default="", default="")),
                (
                    "sources",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                (
                    "warnings",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                ("n_star", models.FloatField(blank=True, null=True)),
                ("dependence", models.CharField(blank=True, db_default="", default="")),
                ("mainshock", models.CharField(blank=True, db_default="", default="")),
                ("event_type", models.CharField(blank=True, db_default="", default="")),
                (
                    "magnitude_types",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                (
                    "magnitude_values",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                ("digest", models.BigIntegerField()),
                ("updated_at", models.DateTimeField()),
                ("document", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="ReleasedPoint",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "release_id",
                        "earthquake_id",
                        "point_id",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("release_id", models.BigIntegerField()),
                ("earthquake_id", models.BigIntegerField()),
                ("point_id", models.BigIntegerField()),
                ("data_set_id", models.BigIntegerField()),
                ("source", models.CharField(blank=True, db_default="", default="")),
                ("place", models.CharField(blank=True, db_default="", default="")),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("written", models.CharField(blank=True, db_default="", default="")),
                ("scale", models.CharField(blank=True, db_default="", default="")),
                ("kind", models.CharField(blank=True, db_default="", default="")),
                ("mmi", models.FloatField(blank=True, null=True)),
                ("low_mmi", models.FloatField()),
                ("high_mmi", models.FloatField()),
                ("uncertain", models.BooleanField(db_default=False, default=False)),
                ("responses", models.IntegerField(null=True)),
                ("quality", models.CharField(blank=True, db_default="", default="")),
                ("withdrawn", models.BooleanField(db_default=False, default=False)),
                ("exclusion_reason", models.CharField(blank=True, db_default="", default="")),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
            ],
        ),
        migrations.CreateModel(
            name="ReleasedRedirect",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "release_id",
                        "earthquake_id",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("release_id", models.BigIntegerField()),
                ("earthquake_id", models.BigIntegerField()),
                ("merged_into_id", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Review",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField()),
                ("note", models.TextField(blank=True, db_default="", default="")),
                ("reviewed_by", models.CharField()),
                (
                    "reviewed_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ShockLink",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("foreshock", "Foreshock"),
                            ("aftershock", "Aftershock"),
                            ("independent", "Independent"),
                        ]
                    ),
                ),
                (
                    "decided_by",
                    models.CharField(
                        choices=[
                            ("curator", "a curator"),
                            ("source", "a source"),
                            ("windows", "Gardner-Knopoff windows"),
                        ]
                    ),
                ),
                ("note", models.TextField(blank=True, db_default="", default="")),
            ],
        ),
        migrations.CreateModel(
            name="SizeEstimate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                (
                    "excluded_by",
                    models.CharField(blank=True, db_default="", default="", editable=False),
                ),
                (
                    "agency",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="Who made it, if not the source itself.",
                    ),
                ),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("error", "Error or misprint"),
                            ("superseded", "Superseded by a better value"),
                            ("poorly-constrained", "Poorly constrained"),
                            ("no-sigma", "Published without an uncertainty"),
                            ("sigma-too-small", "Its published uncertainty is too small"),
                            ("saturated", "The scale is saturated"),
                            ("method", "Flawed or unsuitable method"),
                            ("mislocated", "Wrong place"),
                            ("other-earthquake", "Belongs to another earthquake"),
                            ("duplicate", "Duplicate"),
                            ("flagged", "Flagged by its source"),
                            ("undone", "Its entry was undone"),
                            ("other", "Other (see the note)"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                (
                    "withdrawn",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="A later edition of its record no longer holds it.",
                    ),
                ),
                ("fingerprint", models.BigIntegerField(db_default=0, default=0, editable=False)),
                (
                    "kind",
                    models.CharField(
                        help_text="Mw, Ms, mb, mB, ML, M0, Imax, Avi, Mw-study... Case matters."
                    ),
                ),
                ("value", models.FloatField(blank=True, null=True)),
                (
                    "unit",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="dyne-cm, N m, km2 or km; Mw if the source has converted it already.",
                    ),
                ),
                ("sigma", models.FloatField(blank=True, null=True)),
                (
                    "uncertainty_factor",
                    models.FloatField(
                        blank=True, help_text="Johnston's U, for a moment.", null=True
                    ),
                ),
                ("method", models.CharField(blank=True, db_default="", default="")),
                (
                    "scale",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("MMI", "MMI"),
                            ("EMS-98", "EMS-98"),
                            ("MSK", "MSK"),
                            ("MCS", "MCS"),
                            ("RF", "RF"),
                            ("DYFI", "DYFI"),
                        ],
                        db_default="",
                        default="",
                        help_text="Of Imax or an isoseismal.",
                    ),
                ),
                (
                    "caveat",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("offshore", "offshore"),
                            ("poorly-constrained", "poorly constrained"),
                            ("quoted", "quoted"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                (
                    "preferred",
                    models.BooleanField(
                        db_default=False, default=False, verbose_name="preferred by its source"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                (
                    "code",
                    models.CharField(
                        validators=[
                            django.core.validators.RegexValidator(
                                "^\\w[\\w.&-]{0,39}\\Z",
                                "A source code is up to 40 letters, digits, and _ . & -, and starts with a letter or digit.",
                            )
                        ]
                    ),
                ),
                (
                    "known_as",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="A second code by which policies may name it, such as GEM or C08.",
                    ),
                ),
                ("name", models.CharField(blank=True, db_default="", default="")),
                ("citation", models.TextField(blank=True, db_default="", default="")),
                ("licence", models.CharField(blank=True, db_default="", default="")),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("primary", "Primary: it holds values not reported elsewhere"),
                            ("secondary", "Secondary: it compiles others"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                ("first_year", models.IntegerField(blank=True, null=True)),
                ("last_year", models.IntegerField(blank=True, null=True)),
                ("smallest_magnitude", models.FloatField(blank=True, null=True)),
                (
                    "max_depth_km",
                    models.FloatField(blank=True, null=True, verbose_name="greatest depth (km)"),
                ),
                (
                    "area",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="The area covered, in words.",
                    ),
                ),
                (
                    "regions",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(),
                        blank=True,
                        db_default=[],
                        default=list,
                        help_text="The codes of the regions covered, with commas between. Empty for worldwide.",
                        size=None,
                    ),
                ),
                (
                    "fully_imported",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="All that it lists within this coverage is imported, so an earthquake that it lacks and only one other source lists is queued as unverified.",
                    ),
                ),
                (
                    "column_mapping",
                    models.JSONField(
                        blank=True,
                        db_default={},
                        default=dict,
                        help_text="Columns named by hand, kept for the next file.",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="SourceRecord",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record_id", models.CharField(verbose_name="record id")),
                ("line", models.IntegerField()),
                ("raw", models.TextField(verbose_name="raw text")),
                (
                    "shared_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(),
                        blank=True,
                        db_default=[],
                        default=list,
                        size=None,
                    ),
                ),
                ("event_type", models.CharField(blank=True, db_default="", default="")),
                ("place", models.CharField(blank=True, db_default="", default="")),
                (
                    "withdrawn",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="The latest complete edition of its source no longer lists it.",
                    ),
                ),
                ("fingerprint", models.BigIntegerField(db_default=0, editable=False)),
            ],
        ),
        migrations.CreateModel(
            name="StoredRelation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(unique=True)),
                ("document", models.JSONField()),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                ("created_by", models.CharField(blank=True, db_default="", default="")),
            ],
            options={
                "verbose_name": "calibrated relation",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Tally",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("trait", models.CharField()),
                ("value", models.CharField()),
                ("change", models.IntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField()),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UploadChunk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("data", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Action",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("edit", "Edit"),
                            ("import", "Import"),
                            ("merge", "Merge"),
                            ("split", "Split"),
                            ("revert", "Undo"),
                            ("sql", "SQL"),
                        ]
                    ),
                ),
                (
                    "at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(), verbose_name="when"
                    ),
                ),
                ("actor", models.CharField(verbose_name="who")),
                ("why", models.TextField(blank=True, db_default="", default="")),
                (
                    "reverts",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reverted_by",
                        to="catalog.action",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "history entry",
                "verbose_name_plural": "history",
            },
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(unique=True)),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Label",
            fields=[
                (
                    "earthquake",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        serialize=False,
                        to="catalog.earthquake",
                    ),
                ),
                ("text", models.CharField()),
                ("stem", models.CharField()),
                ("given", models.BooleanField(db_default=False, default=False)),
                (
                    "position",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Solution",
            fields=[
                ("year", models.IntegerField(blank=True, help_text="Negative for BC.", null=True)),
                ("month", models.SmallIntegerField(blank=True, null=True)),
                ("day", models.SmallIntegerField(blank=True, null=True)),
                ("hour", models.SmallIntegerField(blank=True, help_text="UTC.", null=True)),
                ("minute", models.SmallIntegerField(blank=True, null=True)),
                ("second", models.FloatField(blank=True, null=True)),
                (
                    "calendar",
                    models.CharField(
                        choices=[("gregorian", "Gregorian"), ("julian", "Julian")],
                        db_default="gregorian",
                        default="gregorian",
                    ),
                ),
                (
                    "earthquake",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        serialize=False,
                        to="catalog.earthquake",
                    ),
                ),
                ("time_start", models.FloatField(blank=True, null=True)),
                ("time_end", models.FloatField(blank=True, null=True)),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                (
                    "epicenter",
                    models.GeneratedField(
                        db_persist=True,
                        expression=models.Func(
                            models.F("longitude"),
                            models.F("latitude"),
                            output_field=django.contrib.gis.db.models.fields.PointField(
                                geography=True, srid=4326
                            ),
                            template="ST_SetSRID(ST_MakePoint(%(expressions)s), 4326)::geography",
                        ),
                        output_field=django.contrib.gis.db.models.fields.PointField(
                            geography=True, srid=4326
                        ),
                    ),
                ),
                ("depth_km", models.FloatField(blank=True, null=True, verbose_name="depth (km)")),
                ("mw", models.FloatField(blank=True, null=True, verbose_name="Mw")),
                ("mw_sigma", models.FloatField(blank=True, null=True, verbose_name="sigma")),
                (
                    "mw_basis",
                    models.CharField(
                        blank=True, db_default="", default="", verbose_name="basis of Mw"
                    ),
                ),
                ("mw_step", models.CharField(blank=True, db_default="", default="")),
                ("time_source", models.CharField(blank=True, db_default="", default="")),
                ("epicenter_source", models.CharField(blank=True, db_default="", default="")),
                ("depth_source", models.CharField(blank=True, db_default="", default="")),
                ("mw_source", models.CharField(blank=True, db_default="", default="")),
                ("mw_relations", models.CharField(blank=True, db_default="", default="")),
                ("sigma_source", models.CharField(blank=True, db_default="", default="")),
                ("region", models.CharField(blank=True, db_default="", default="")),
                ("crust_type", models.CharField(blank=True, db_default="", default="")),
                (
                    "mmax_zone",
                    models.CharField(
                        blank=True, db_default="", default="", verbose_name="Mmax zone"
                    ),
                ),
                ("boundary_distance_km", models.FloatField(blank=True, null=True)),
                ("exclusion_reason", models.CharField(blank=True, db_default="", default="")),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                ("place", models.CharField(blank=True, db_default="", default="")),
                ("source_records", models.TextField(blank=True, db_default="", default="")),
                (
                    "sources",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                (
                    "warnings",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("n_star", models.FloatField(blank=True, null=True, verbose_name="N*")),
                ("dependence", models.CharField(blank=True, db_default="", default="")),
                ("mainshock", models.CharField(blank=True, db_default="", default="")),
                (
                    "queues",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("reviewed", models.BooleanField(db_default=False, default=False)),
                (
                    "solved_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DoubtfulMatch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("score", models.FloatField()),
                ("reason", models.TextField()),
                (
                    "first",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.earthquake",
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.earthquake",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "doubtful matches",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CodaReading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                (
                    "excluded_by",
                    models.CharField(blank=True, db_default="", default="", editable=False),
                ),
                ("station", models.CharField()),
                (
                    "amplitude_cm",
                    models.FloatField(
                        help_text="Ground displacement.", verbose_name="amplitude (cm)"
                    ),
                ),
                (
                    "lapse_time_s",
                    models.FloatField(
                        help_text="From the origin time.", verbose_name="lapse time (s)"
                    ),
                ),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("error", "Error or misprint"),
                            ("superseded", "Superseded by a better value"),
                            ("poorly-constrained", "Poorly constrained"),
                            ("no-sigma", "Published without an uncertainty"),
                            ("sigma-too-small", "Its published uncertainty is too small"),
                            ("saturated", "The scale is saturated"),
                            ("method", "Flawed or unsuitable method"),
                            ("mislocated", "Wrong place"),
                            ("other-earthquake", "Belongs to another earthquake"),
                            ("duplicate", "Duplicate"),
                            ("flagged", "Flagged by its source"),
                            ("undone", "Its entry was undone"),
                            ("other", "Other (see the note)"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                ("raw", models.TextField(blank=True, db_default="", default="", editable=False)),
                ("withdrawn", models.BooleanField(db_default=False, default=False, editable=False)),
                (
                    "earthquake",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="coda_readings",
                        to="catalog.earthquake",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("model", models.CharField()),
                ("row_id", models.BigIntegerField()),
                ("operation", models.CharField()),
                ("before", models.JSONField(null=True)),
                ("after", models.JSONField(null=True)),
                (
                    "action",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="catalog.action",
                    ),
                ),
                (
                    "earthquake",
                    models.ForeignKey(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="changes",
                        to="catalog.earthquake",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_name", models.CharField()),
                ("sha256", models.CharField(verbose_name="SHA-256")),
                ("format", models.CharField()),
                ("options", models.JSONField(default=dict)),
                ("counts", models.JSONField(default=dict)),
                (
                    "notes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                (
                    "action",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="imported",
                        to="catalog.action",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Relocation",
            fields=[
                (
                    "data_set",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        serialize=False,
                        to="catalog.intensityset",
                    ),
                ),
                ("points_digest", models.CharField()),
                ("inputs_digest", models.CharField()),
                ("method", models.CharField(blank=True, db_default="", default="")),
                ("relation", models.CharField(blank=True, db_default="", default="")),
                ("relation_chosen_by", models.CharField(blank=True, db_default="", default="")),
                ("point_count", models.IntegerField(default=0)),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("depth_km", models.FloatField(blank=True, null=True)),
                ("mw", models.FloatField(blank=True, null=True)),
                ("mw_sigma", models.FloatField(blank=True, null=True)),
                ("quality", models.CharField(blank=True, db_default="", default="")),
                (
                    "quality_reasons",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                (
                    "warnings",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("regions", models.JSONField(default=dict)),
                ("region_areas_km2", models.JSONField(default=dict)),
                ("levels", models.JSONField(default=list)),
                ("problem", models.TextField(blank=True, db_default="", default="")),
                ("failed", models.BooleanField(db_default=False, default=False)),
                (
                    "computed_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
            ],
        ),
        migrations.AddField(
            model_name="intensityset",
            name="imported",
            field=models.ForeignKey(
                db_index=False,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.import",
            ),
        ),
        migrations.CreateModel(
            name="IntensityPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                (
                    "excluded_by",
                    models.CharField(blank=True, db_default="", default="", editable=False),
                ),
                ("place", models.CharField(blank=True, db_default="", default="")),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                (
                    "written",
                    models.CharField(
                        help_text="Such as VI, 6.5, VI-VII, 4+, <5?, F or NF.",
                        verbose_name="intensity",
                    ),
                ),
                (
                    "scale",
                    models.CharField(
                        choices=[
                            ("MMI", "MMI"),
                            ("EMS-98", "EMS-98"),
                            ("MSK", "MSK"),
                            ("MCS", "MCS"),
                            ("RF", "RF"),
                            ("DYFI", "DYFI"),
                        ],
                        default="MMI",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("exact", "exact"),
                            ("range", "range"),
                            ("at-least", "at-least"),
                            ("at-most", "at-most"),
                            ("felt", "felt"),
                            ("not-felt", "not-felt"),
                            ("damage", "damage"),
                        ],
                        editable=False,
                    ),
                ),
                (
                    "mmi",
                    models.FloatField(blank=True, editable=False, null=True, verbose_name="MMI"),
                ),
                ("low_mmi", models.FloatField(editable=False)),
                ("high_mmi", models.FloatField(editable=False)),
                ("uncertain", models.BooleanField(db_default=False, default=False, editable=False)),
                ("responses", models.PositiveIntegerField(blank=True, null=True)),
                ("quality", models.CharField(blank=True, db_default="", default="")),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("error", "Error or misprint"),
                            ("superseded", "Superseded by a better value"),
                            ("poorly-constrained", "Poorly constrained"),
                            ("no-sigma", "Published without an uncertainty"),
                            ("sigma-too-small", "Its published uncertainty is too small"),
                            ("saturated", "The scale is saturated"),
                            ("method", "Flawed or unsuitable method"),
                            ("mislocated", "Wrong place"),
                            ("other-earthquake", "Belongs to another earthquake"),
                            ("duplicate", "Duplicate"),
                            ("flagged", "Flagged by its source"),
                            ("undone", "Its entry was undone"),
                            ("other", "Other (see the note)"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                ("line", models.IntegerField(editable=False, null=True)),
                ("raw", models.TextField(blank=True, db_default="", default="", editable=False)),
                ("withdrawn", models.BooleanField(db_default=False, default=False, editable=False)),
                (
                    "place_fingerprint",
                    models.BigIntegerField(db_default=0, default=0, editable=False),
                ),
                ("fingerprint", models.BigIntegerField(db_default=0, default=0, editable=False)),
                (
                    "data_set",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="catalog.intensityset",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField()),
                ("title", models.CharField()),
                ("parameters", models.JSONField(default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="queued",
                    ),
                ),
                ("percent", models.SmallIntegerField(default=0)),
                ("result", models.JSONField(default=dict)),
                ("error", models.TextField(blank=True, db_default="", default="")),
                ("attempts", models.SmallIntegerField(default=0)),
                (
                    "created_at",
                    models.DateTimeField(
                        db_default=django.db.models.functions.datetime.Now(), verbose_name="when"
                    ),
                ),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="who",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="KeptApart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "first",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.earthquake",
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="catalog.earthquake",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "pairs kept apart",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OriginEstimate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("year", models.IntegerField(blank=True, help_text="Negative for BC.", null=True)),
                ("month", models.SmallIntegerField(blank=True, null=True)),
                ("day", models.SmallIntegerField(blank=True, null=True)),
                ("hour", models.SmallIntegerField(blank=True, help_text="UTC.", null=True)),
                ("minute", models.SmallIntegerField(blank=True, null=True)),
                ("second", models.FloatField(blank=True, null=True)),
                (
                    "calendar",
                    models.CharField(
                        choices=[("gregorian", "Gregorian"), ("julian", "Julian")],
                        db_default="gregorian",
                        default="gregorian",
                    ),
                ),
                ("version", models.IntegerField(db_default=1, default=1, editable=False)),
                ("exclusion_note", models.TextField(blank=True, db_default="", default="")),
                (
                    "excluded_by",
                    models.CharField(blank=True, db_default="", default="", editable=False),
                ),
                (
                    "agency",
                    models.CharField(
                        blank=True,
                        db_default="",
                        default="",
                        help_text="Who made it, if not the source itself.",
                    ),
                ),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("error", "Error or misprint"),
                            ("superseded", "Superseded by a better value"),
                            ("poorly-constrained", "Poorly constrained"),
                            ("no-sigma", "Published without an uncertainty"),
                            ("sigma-too-small", "Its published uncertainty is too small"),
                            ("saturated", "The scale is saturated"),
                            ("method", "Flawed or unsuitable method"),
                            ("mislocated", "Wrong place"),
                            ("other-earthquake", "Belongs to another earthquake"),
                            ("duplicate", "Duplicate"),
                            ("flagged", "Flagged by its source"),
                            ("undone", "Its entry was undone"),
                            ("other", "Other (see the note)"),
                        ],
                        db_default="",
                        default="",
                    ),
                ),
                (
                    "withdrawn",
                    models.BooleanField(
                        db_default=False,
                        default=False,
                        help_text="A later edition of its record no longer holds it.",
                    ),
                ),
                ("fingerprint", models.BigIntegerField(db_default=0, default=0, editable=False)),
                ("latitude", models.FloatField(blank=True, null=True)),
                ("longitude", models.FloatField(blank=True, null=True)),
                ("depth_km", models.FloatField(blank=True, null=True, verbose_name="depth (km)")),
                (
                    "time_sigma_s",
                    models.FloatField(blank=True, null=True, verbose_name="time sigma (s)"),
                ),
                (
                    "horizontal_error_km",
                    models.FloatField(blank=True, null=True, verbose_name="horizontal error (km)"),
                ),
                (
                    "depth_sigma_km",
                    models.FloatField(blank=True, null=True, verbose_name="depth sigma (km)"),
                ),
                ("depth_fixed", models.BooleanField(db_default=False, default=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("instrumental", "instrumental"),
                            ("centroid", "centroid"),
                            ("macroseismic", "macroseismic"),
                        ],
                        db_default="instrumental",
                        default="instrumental",
                    ),
                ),
                (
                    "preferred",
                    models.BooleanField(
                        db_default=True, default=True, verbose_name="preferred by its source"
                    ),
                ),
                (
                    "time_start",
                    models.GeneratedField(
                        db_persist=True,
                        expression=models.Func(
                            models.F("year"),
                            models.F("month"),
                            models.F("day"),
                            models.F("hour"),
                            models.F("minute"),
                            models.F("second"),
                            models.F("calendar"),
                            function="quakebook_time_start",
                            output_field=models.FloatField(),
                        ),
                        output_field=models.FloatField(),
                    ),
                ),
                (
                    "earthquake",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="%(class)ss",
                        to="catalog.earthquake",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Pin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "aspect",
                    models.CharField(
                        choices=[
                            ("time", "time"),
                            ("epicenter", "epicenter"),
                            ("depth", "depth"),
                            ("mw", "mw"),
                            ("inclusion", "inclusion"),
                        ]
                    ),
                ),
                (
                    "computed",
                    models.CharField(
                        blank=True,
                        choices=[("relocation", "relocation"), ("coda", "coda")],
                        db_default="",
                        default="",
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("better-constrained", "Better constrained than the policy's choice"),
                            ("special-study", "From a special study of this earthquake"),
                            ("local-knowledge", "Local or historical knowledge"),
                            ("other", "Other (see the note)"),
                        ]
                    ),
                ),
                ("note", models.TextField(blank=True, db_default="", default="")),
                (
                    "pinned_by",
                    models.CharField(blank=True, db_default="", default="", editable=False),
                ),
                (
                    "earthquake",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pins",
                        to="catalog.earthquake",
                    ),
                ),
                (
                    "origin",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pins",
                        to="catalog.originestimate",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PolicyVersion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField()),
                ("number", models.PositiveIntegerField(verbose_name="version")),
                ("document", models.TextField()),
                ("active", models.BooleanField(db_default=False, default=False)),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now()),
                ),
                ("created_by", models.CharField(blank=True, db_default="", default="")),
            ],
            options={
                "verbose_name": "policy",
                "verbose_name_plural": "policies",
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(fields=("name", "number"), name="policy_version"),
                    models.UniqueConstraint(
                        condition=models.Q(("active", True)),
                        fields=("active",),
                        name="one_active_policy",
                    ),
                ],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="de6ea5250da5f89e3779c6e1d43f3e9485641833",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_b2e2f",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_policyversion",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, NULL::bigint, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="0e59a9fed0bd5d8d3d171d3da8badf14c887a9f9",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_fa88a",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_policyversion",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="7a73cf865c9b5dfac80356a4914191857cd96bb8",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_2523b",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_policyversion",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF EXISTS (SELECT FROM new_rows WHERE active) THEN PERFORM quakebook_enqueue_all(); END IF; END IF; RETURN NULL;",
                    hash="7b5bfff2b3c02533b2ffd303e911a306f09346f6",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_d7adc",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_policyversion",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF EXISTS (SELECT FROM new_rows WHERE active) THEN PERFORM quakebook_enqueue_all(); END IF; END IF; RETURN NULL;",
                    hash="3d49ac56585174bd382b5baca469ee6730c67a2f",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_78dfa",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_policyversion",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="policyversion",
            trigger=pgtrigger.compiler.Trigger(
                name="saved_text_stays",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."name" IS DISTINCT FROM (NEW."name") OR OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."document" IS DISTINCT FROM (NEW."document"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="5c88ac591314d4f885d5ae34b46fdefcf19807da",
                    operation="UPDATE",
                    pgid="pgtrigger_saved_text_stays_4ee3d",
                    table="catalog_policyversion",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="queuedearthquake",
            name="earthquake",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="queued",
                to="catalog.earthquake",
            ),
        ),
        migrations.AddField(
            model_name="queuedrelocation",
            name="data_set",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="queued",
                to="catalog.intensityset",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="region",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="fee604571cab90a37bb4f47f8366579f02ad06f6",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_f4c6a",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_region",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="region",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, NULL::bigint, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="a146f6b4a39f9985fb2f75b0a614a571b177c9f9",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_d8d45",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_region",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="region",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="6836dffbdd00884efff5060855d75c1da8ba7806",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_d9690",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_region",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="region",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="e81e8e9e72d4c41eb03d57c158053bc874e13f45",
                    operation="UPDATE",
                    pgid="pgtrigger_version_6ff06",
                    table="catalog_region",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="region",
            trigger=pgtrigger.compiler.Trigger(
                name="rebuild_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_rebuild_regions(); END IF; RETURN NULL;",
                    hash="5bd826fb5a39e8e2caa8d645e688a2cec276fdab",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_rebuild_insert_8696e",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_region",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="region",
            trigger=pgtrigger.compiler.Trigger(
                name="rebuild_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_rebuild_regions(); END IF; RETURN NULL;",
                    hash="162f02fe8a9d4698d9b0c85b58614fadd729fc2b",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_rebuild_update_da471",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_region",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="region",
            trigger=pgtrigger.compiler.Trigger(
                name="rebuild_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_rebuild_regions(); END IF; RETURN NULL;",
                    hash="4eff4001eac58203a28a79140a11c24219abaafc",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_rebuild_delete_7be46",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_region",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="regiontile",
            name="region",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="catalog.region",
            ),
        ),
        migrations.AddField(
            model_name="rejectedrecord",
            name="imported",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="rejects",
                to="catalog.import",
            ),
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("name"), name="release_name"
            ),
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("withdrawal_reason", ""), ("withdrawn_at", None), ("withdrawn_by", "")
                    ),
                    models.Q(
                        ("withdrawn_at__isnull", False),
                        models.Q(("withdrawal_reason", ""), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="release_withdrawal",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="release",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.';",
                    hash="a3be698c8c11f72a2cdbe95ecb413355c8766937",
                    operation="DELETE",
                    pgid="pgtrigger_frozen_5d0c7",
                    table="catalog_release",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="release",
            trigger=pgtrigger.compiler.Trigger(
                name="never_emptied",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF EXISTS (SELECT FROM catalog_policyversion) THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; RETURN NULL;",
                    hash="c8008ca2514db9adea629a40b0fd653272dc747a",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_emptied_a8295",
                    table="catalog_release",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="release",
            trigger=pgtrigger.compiler.Trigger(
                name="only_withdrawn",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF OLD.withdrawn_at IS NOT NULL\n                    OR to_jsonb(OLD) - '{withdrawn_at,withdrawn_by,withdrawal_reason}'::text[] <> to_jsonb(NEW) - '{withdrawn_at,withdrawn_by,withdrawal_reason}'::text[]\n                    THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; RETURN NEW;",
                    hash="cc4aea7a54fd78bbe703562920e22cbb0a28b5b7",
                    operation="UPDATE",
                    pgid="pgtrigger_only_withdrawn_6581c",
                    table="catalog_release",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="releasedearthquake",
            index=models.Index(
                fields=["release_id", "time_start", "earthquake_id", "latitude", "longitude", "mw"],
                name="released_time",
            ),
        ),
        migrations.AddIndex(
            model_name="releasedearthquake",
            index=models.Index(
                models.F("release_id"),
                models.OrderBy(models.F("mw"), nulls_first=True),
                models.F("earthquake_id"),
                name="released_mw",
            ),
        ),
        migrations.AddIndex(
            model_name="releasedearthquake",
            index=models.Index(
                fields=["release_id", "latitude", "longitude"], name="released_place"
            ),
        ),
        migrations.AddIndex(
            model_name="releasedearthquake",
            index=models.Index(
                condition=models.Q(("exclusion_reason", ""), _negated=True),
                fields=["release_id", "time_start", "earthquake_id"],
                name="released_excluded",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedearthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.';",
                    hash="9e0af79e5bcd6ae258984bde9b1dacad1cfd1d8e",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_69c7d",
                    table="catalog_releasedearthquake",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedearthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="never_emptied",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF EXISTS (SELECT FROM catalog_policyversion) THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; RETURN NULL;",
                    hash="ee999cba5b59cf090c18f3da6716694bea110b39",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_emptied_97c28",
                    table="catalog_releasedearthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedearthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="closed_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF EXISTS (SELECT FROM catalog_release WHERE id IN (SELECT DISTINCT release_id FROM new_rows)) THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; END IF; RETURN NULL;",
                    hash="235ee3648f5b3f6121ece01b29e812bfdb109ef9",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_closed_insert_63c8d",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_releasedearthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedpoint",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.';",
                    hash="b602c6674030e0455adb114a00675c13811b47e9",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_69b2d",
                    table="catalog_releasedpoint",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedpoint",
            trigger=pgtrigger.compiler.Trigger(
                name="never_emptied",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF EXISTS (SELECT FROM catalog_policyversion) THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; RETURN NULL;",
                    hash="7af29b332e544661ed7c05b00977d90bf872a9b4",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_emptied_a7012",
                    table="catalog_releasedpoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedpoint",
            trigger=pgtrigger.compiler.Trigger(
                name="closed_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF EXISTS (SELECT FROM catalog_release WHERE id IN (SELECT DISTINCT release_id FROM new_rows)) THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; END IF; RETURN NULL;",
                    hash="6221aef046944b66ea00db061b8c56efeb1c482c",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_closed_insert_37a5d",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_releasedpoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedredirect",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.';",
                    hash="395c4e972c96ac0abf4ddf1bb31e7a51f78b0d10",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_a26bc",
                    table="catalog_releasedredirect",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedredirect",
            trigger=pgtrigger.compiler.Trigger(
                name="never_emptied",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="IF EXISTS (SELECT FROM catalog_policyversion) THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; RETURN NULL;",
                    hash="d334b54ed8bcac37b91084298d13d4933756e9e4",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_emptied_d3fa0",
                    table="catalog_releasedredirect",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="releasedredirect",
            trigger=pgtrigger.compiler.Trigger(
                name="closed_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF EXISTS (SELECT FROM catalog_release WHERE id IN (SELECT DISTINCT release_id FROM new_rows)) THEN RAISE EXCEPTION 'A release never changes. Withdraw it, and make another.'; END IF; END IF; RETURN NULL;",
                    hash="006e2849b09ebfd2079248ea7f1755c04349acf6",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_closed_insert_4dbf4",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_releasedredirect",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="review",
            name="earthquake",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="review",
                to="catalog.earthquake",
            ),
        ),
        migrations.AddField(
            model_name="shocklink",
            name="earthquake",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="shock_links",
                to="catalog.earthquake",
            ),
        ),
        migrations.AddField(
            model_name="shocklink",
            name="mainshock",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="dependent_links",
                to="catalog.earthquake",
            ),
        ),
        migrations.AddField(
            model_name="sizeestimate",
            name="earthquake",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="%(class)ss",
                to="catalog.earthquake",
            ),
        ),
        migrations.AddField(
            model_name="pin",
            name="size",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="pins",
                to="catalog.sizeestimate",
            ),
        ),
        migrations.AddConstraint(
            model_name="source",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("code"),
                name="source_code",
                violation_error_message="That code is taken.",
            ),
        ),
        migrations.AddConstraint(
            model_name="source",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("fully_imported", False),
                    models.Q(
                        ("first_year__isnull", False),
                        ("last_year__isnull", False),
                        ("smallest_magnitude__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="source_coverage",
                violation_error_message="A fully imported source needs its first year, last year and smallest magnitude.",
            ),
        ),
        migrations.AddField(
            model_name="sizeestimate",
            name="source",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.source",
            ),
        ),
        migrations.AddField(
            model_name="shocklink",
            name="source",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.source",
            ),
        ),
        migrations.AddField(
            model_name="originestimate",
            name="source",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.source",
            ),
        ),
        migrations.AddField(
            model_name="intensityset",
            name="source",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.source",
            ),
        ),
        migrations.AddField(
            model_name="import",
            name="source",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="imports",
                to="catalog.source",
            ),
        ),
        migrations.AddField(
            model_name="codareading",
            name="source",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="catalog.source",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="source",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="d2467412b5d3819234ea5eaaefb74d8f598fdf4a",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_91b31",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_source",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="source",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, NULL::bigint, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="cf8d5b21c0cdae20ecbf495efafcffa467a7f761",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_703dd",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_source",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="source",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="169141aa628fea15a1c870d802df097c28fde569",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_4e9dc",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_source",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="source",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="f5e0d2cbfa6d79f41404551e62420e23c86d42ae",
                    operation="UPDATE",
                    pgid="pgtrigger_version_435ed",
                    table="catalog_source",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="source",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF EXISTS (SELECT FROM new_rows WHERE fully_imported) THEN PERFORM quakebook_enqueue_all(); END IF; END IF; RETURN NULL;",
                    hash="c30864f7f490fc1b22adcfc6b114f16e7467ad06",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_c016d",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_source",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="source",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN IF EXISTS (SELECT FROM old_rows WHERE fully_imported) THEN PERFORM quakebook_enqueue_all(); END IF; END IF; RETURN NULL;",
                    hash="54b58522beecc1797761bc70b957e5cdc3c1a3a5",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_3822b",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_source",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="source",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF EXISTS (SELECT id, code, known_as, CASE WHEN fully_imported\n    THEN (first_year, last_year, smallest_magnitude, max_depth_km, regions)::text END FROM new_rows WHERE NOT quakebook_importing() EXCEPT SELECT id, code, known_as, CASE WHEN fully_imported\n    THEN (first_year, last_year, smallest_magnitude, max_depth_km, regions)::text END FROM old_rows) THEN PERFORM quakebook_enqueue_all(); END IF; END IF; RETURN NULL;",
                    hash="4f6a46b6c4c5eb16ed1b6be0acf13d1dd2e5545c",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_b9809",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_source",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddField(
            model_name="sourcerecord",
            name="earthquake",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="records",
                to="catalog.earthquake",
            ),
        ),
        migrations.AddField(
            model_name="sourcerecord",
            name="imported",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="records",
                to="catalog.import",
            ),
        ),
        migrations.AddField(
            model_name="sourcerecord",
            name="source",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="records",
                to="catalog.source",
            ),
        ),
        migrations.AddField(
            model_name="sizeestimate",
            name="record",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="%(class)ss",
                to="catalog.sourcerecord",
            ),
        ),
        migrations.AddField(
            model_name="originestimate",
            name="record",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="%(class)ss",
                to="catalog.sourcerecord",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="storedrelation",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="6d6a6e6eef6b35bcd7b37ad97b0c07b555c653cf",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_0f388",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_storedrelation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="storedrelation",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, NULL::bigint, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="b65562adf912c29095ec0ffb3ec5c0f3c1b9ab7f",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_b91cf",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_storedrelation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="storedrelation",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, NULL::bigint, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="cc1b0928fcd0b35c7d9c7fd8d364ab8b6a703eea",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_0ed9d",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_storedrelation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="storedrelation",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue_all_sets(); END IF; RETURN NULL;",
                    hash="d7013edb6900c5169d07622aa217b59777108469",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_e2b98",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_storedrelation",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="storedrelation",
            trigger=pgtrigger.compiler.Trigger(
                name="stays",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="cb742baa2533d567205b793546f22c5647bc66a1",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_stays_c1f82",
                    table="catalog_storedrelation",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="uploadchunk",
            name="upload",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="chunks",
                to="catalog.upload",
            ),
        ),
        migrations.AddIndex(
            model_name="label",
            index=models.Index(fields=["stem"], name="label_stem"),
        ),
        migrations.AddIndex(
            model_name="label",
            index=models.Index(django.db.models.functions.text.Upper("text"), name="label_text"),
        ),
        migrations.AddIndex(
            model_name="solution",
            index=models.Index(fields=["time_start", "earthquake"], name="solution_time"),
        ),
        migrations.AddIndex(
            model_name="solution",
            index=models.Index(
                models.OrderBy(models.F("mw"), descending=True, nulls_last=True),
                models.F("earthquake"),
                name="solution_mw",
            ),
        ),
        migrations.AddIndex(
            model_name="solution",
            index=models.Index(
                condition=models.Q(("queues", []), _negated=True),
                fields=["time_start", "earthquake"],
                name="solution_to_review",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="solution",
            trigger=pgtrigger.compiler.Trigger(
                name="tally_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN INSERT INTO catalog_tally (trait, value, change)\n    SELECT trait, value, count(*) FROM new_rows s, LATERAL (\n        VALUES ('exclusion', s.exclusion_reason), ('basis', s.mw_basis), ('region', s.region)\n        UNION ALL SELECT 'queue', unnest(s.queues) UNION ALL SELECT 'source', unnest(s.sources)\n    ) t(trait, value) GROUP BY trait, value; END IF; RETURN NULL;",
                    hash="49b94de4cd181d74cfadc96d77e55fc898abb38b",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_tally_insert_985c1",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_solution",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="solution",
            trigger=pgtrigger.compiler.Trigger(
                name="tally_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN INSERT INTO catalog_tally (trait, value, change)\n    SELECT trait, value, -count(*) FROM old_rows s, LATERAL (\n        VALUES ('exclusion', s.exclusion_reason), ('basis', s.mw_basis), ('region', s.region)\n        UNION ALL SELECT 'queue', unnest(s.queues) UNION ALL SELECT 'source', unnest(s.sources)\n    ) t(trait, value) GROUP BY trait, value; END IF; RETURN NULL;",
                    hash="fef6d1d65466d31912f2390ee5e749fa069fcad6",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_tally_delete_d0f6f",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_solution",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="earthquake",
            index=models.Index(
                condition=models.Q(("merged_into__isnull", False)),
                fields=["merged_into"],
                name="earthquake_merged",
            ),
        ),
        migrations.AddConstraint(
            model_name="earthquake",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Upper("given_label"),
                condition=models.Q(
                    models.Q(("given_label", ""), _negated=True), ("merged_into", None)
                ),
                name="earthquake_given_label",
                violation_error_message="Another earthquake has that label.",
            ),
        ),
        migrations.AddConstraint(
            model_name="earthquake",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        ("given_crust_type", ""), ("given_mmax_zone", ""), ("given_region", "")
                    ),
                    models.Q(("override_reason", ""), _negated=True),
                    _connector="OR",
                ),
                name="earthquake_override_reason",
                violation_error_message="Give a reason for overriding the polygons.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="5d1b9cf3ec2c6c19ade22ce3440b3c6b935ed76f",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_693a7",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_earthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="07b45c42a71898d7caf136baa26f72884e68a55e",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_70189",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_earthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="f19ab87baed4affb687a617ceba60f9f51b123b8",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_95d16",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_earthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF NOT quakebook_importing() THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT id FROM new_rows ORDER BY 1)); END IF; END IF; RETURN NULL;",
                    hash="df8e9395f54ea20c370ac8a828f41d2c835bea0e",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_bf3b1",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_earthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT id FROM old_rows UNION SELECT DISTINCT id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="a63dd4b29b78bf087e1cfd4637fedd48f13d7ba2",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_04c60",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_earthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="5047a0223b819e130fffcf1cb858e2d7718ab7a0",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_1fa47",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_earthquake",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="4f4df1156bfd1a130b3b66bcae990f0e6d2ac6e9",
                    operation="UPDATE",
                    pgid="pgtrigger_version_f638a",
                    table="catalog_earthquake",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> '')",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="c420a742d4b215198eb32f84d32f8db6fa8232c0",
                    operation="INSERT",
                    pgid="pgtrigger_sign_exclusion_insert_006bc",
                    table="catalog_earthquake",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> OLD.exclusion_reason)",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="2687ddb6e9587261760dc9bd8192436e1309150b",
                    operation="UPDATE",
                    pgid="pgtrigger_sign_exclusion_update_fc42a",
                    table="catalog_earthquake",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="earthquake",
            trigger=pgtrigger.compiler.Trigger(
                name="never_deleted",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'An earthquake keeps its id for ever. Exclude or merge it.';",
                    hash="105872637978c109f9e1c17bcadcfc8ba57110d1",
                    operation="DELETE",
                    pgid="pgtrigger_never_deleted_f114b",
                    table="catalog_earthquake",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="doubtfulmatch",
            constraint=models.UniqueConstraint(
                fields=("first", "second"), name="doubtfulmatch_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="doubtfulmatch",
            constraint=models.CheckConstraint(
                condition=models.Q(("first__lt", models.F("second"))), name="doubtfulmatch_in_order"
            ),
        ),
        migrations.AddConstraint(
            model_name="intensitypoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("latitude__gte", -90), ("latitude__lte", 90)),
                name="intensitypoint_latitude_range",
                violation_error_message="Latitude must lie between -90 and 90.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensitypoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("longitude__gte", -180), ("longitude__lte", 180)),
                name="intensitypoint_longitude_range",
                violation_error_message="Longitude must lie between -180 and 180.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensitypoint",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("latitude__isnull", True), ("longitude__isnull", True)),
                    models.Q(("latitude__isnull", False), ("longitude__isnull", False)),
                    _connector="OR",
                ),
                name="intensitypoint_both_coordinates",
                violation_error_message="Give both latitude and longitude, or neither.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensitypoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("mmi__gte", 1), ("mmi__lte", 12)),
                name="intensitypoint_mmi_range",
                violation_error_message="Mmi must lie between 1 and 12.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensitypoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("low_mmi__gte", 1), ("low_mmi__lte", 12)),
                name="intensitypoint_low_mmi_range",
                violation_error_message="Low_mmi must lie between 1 and 12.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensitypoint",
            constraint=models.CheckConstraint(
                condition=models.Q(("high_mmi__gte", 1), ("high_mmi__lte", 12)),
                name="intensitypoint_high_mmi_range",
                violation_error_message="High_mmi must lie between 1 and 12.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, (SELECT earthquake_id FROM catalog_intensityset WHERE id = r.data_set_id), 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="3fd7827c31226a72c5a0cb3a2d8a065181d53385",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_17385",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_intensitypoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, (SELECT earthquake_id FROM catalog_intensityset WHERE id = r.data_set_id), 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="6f819de4b1e4143393439e272f3e50b0c147100a",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_951fb",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_intensitypoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, (SELECT earthquake_id FROM catalog_intensityset WHERE id = r.data_set_id), 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="7e26a382acb7c76989cd075c7e0a261d7551d96d",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_920f6",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_intensitypoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue_sets(ARRAY(SELECT DISTINCT data_set_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="a38a93aab5ca263b4376936a690bd189233d91c4",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_83680",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_intensitypoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue_sets(ARRAY(SELECT DISTINCT data_set_id FROM old_rows UNION SELECT DISTINCT data_set_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="5a3996c34abfb20489ce098f81ee7fd9c1f10de2",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_1bff3",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_intensitypoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue_sets(ARRAY(SELECT DISTINCT data_set_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="87d36c56f7d749558f018ccded886159b1e0cabf",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_d6308",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_intensitypoint",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="37dc48fec978a0a13703b1cd27ccb273f997af9e",
                    operation="UPDATE",
                    pgid="pgtrigger_version_8b0bc",
                    table="catalog_intensitypoint",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> '')",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="cc9e2a4e65a8890301034d0fa9c9c7483542ecb8",
                    operation="INSERT",
                    pgid="pgtrigger_sign_exclusion_insert_105a4",
                    table="catalog_intensitypoint",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensitypoint",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> OLD.exclusion_reason)",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="9c9fcf634fef05e84e472304fa9700c70d419741",
                    operation="UPDATE",
                    pgid="pgtrigger_sign_exclusion_update_61828",
                    table="catalog_intensitypoint",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(
                condition=models.Q(("status__in", ["queued", "running"])),
                fields=["id"],
                name="job_unfinished",
            ),
        ),
        migrations.AddConstraint(
            model_name="keptapart",
            constraint=models.UniqueConstraint(fields=("first", "second"), name="keptapart_once"),
        ),
        migrations.AddConstraint(
            model_name="keptapart",
            constraint=models.CheckConstraint(
                condition=models.Q(("first__lt", models.F("second"))), name="keptapart_in_order"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="keptapart",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.first_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="d1eb0c7a24afe9fe23d2bfec7186dd19983e1e47",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_d3c2e",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_keptapart",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="keptapart",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.first_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="f3e906bdedd342dc1bc826bc436abd39f178c9cc",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_7b676",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_keptapart",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="keptapart",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.first_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="7e84d2b37104e852ea852d5a6024095fde753b4e",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_7ca19",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_keptapart",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="queuedearthquake",
            index=models.Index(
                condition=models.Q(("urgent", True)), fields=["id"], name="queue_urgent"
            ),
        ),
        migrations.AddIndex(
            model_name="queuedrelocation",
            index=models.Index(
                condition=models.Q(("urgent", True)), fields=["id"], name="relocation_urgent"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="review",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="5230f98bda1cdfb0d3069d6661777c0fc9dd5173",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_e477a",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_review",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="review",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="6f9d1bc59a604c63412d96f7848367d0ece036dc",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_c56f1",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_review",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="review",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="a0bd804d6bde79e308589e9f93e7dd1c51400395",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_2244a",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_review",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="review",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="7494570a34e54a9bdac6764ca3922713504c81dd",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_e8aa5",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_review",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="review",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="b2b7b3997e8cc77990e2091fece574de54230eec",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_57710",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_review",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="review",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="ddc57619522ac76c68e64a898577a801e10612a4",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_91f35",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_review",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="pin",
            constraint=models.UniqueConstraint(
                fields=("earthquake", "aspect"), name="one_pin_an_aspect"
            ),
        ),
        migrations.AddConstraint(
            model_name="pin",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("aspect", "mw"), ("origin", None), ("size__isnull", False)),
                    models.Q(
                        ("aspect__in", ["time", "epicenter", "depth"]),
                        ("origin__isnull", False),
                        ("size", None),
                    ),
                    models.Q(
                        ("aspect__in", ["mw", "epicenter"]),
                        ("origin", None),
                        ("size", None),
                        models.Q(("computed", ""), _negated=True),
                    ),
                    models.Q(("aspect", "inclusion"), ("origin", None), ("size", None)),
                    _connector="OR",
                ),
                name="pin_target",
                violation_error_message="Mw is pinned to a size, inclusion to nothing, and the rest to an origin.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pin",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="4665634fa714cee0d8727802312b0842dc8e4611",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_14d31",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_pin",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pin",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="6ecf349d72df8dd05392b196d6b5f8746104657d",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_228f9",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_pin",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pin",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="40979fb019b9f67b20915b9f23bce03d42654ff5",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_348ba",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_pin",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pin",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="d2ad5fe69f31b701c75cf07c8f75b467f02f4c83",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_d39dc",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_pin",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pin",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="e28506d272393e98a94d42dd440c996307a6ee63",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_afe7c",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_pin",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="pin",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="2fa488207966c45d522a2f29dad89e7d693a733d",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_8189d",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_pin",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="shocklink",
            constraint=models.UniqueConstraint(
                fields=("earthquake", "decided_by"), name="one_link_a_voice"
            ),
        ),
        migrations.AddConstraint(
            model_name="shocklink",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("kind", "independent"), ("mainshock", None)),
                    models.Q(
                        ("kind__in", ["foreshock", "aftershock"]),
                        ("mainshock__isnull", False),
                        models.Q(("mainshock", models.F("earthquake")), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="link_has_mainshock",
                violation_error_message="A foreshock or aftershock needs another earthquake as its mainshock, and an independent one has none.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="fe27a4e0cc5ea0fa108e9e7ee03b3ced48c03005",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_3ab3b",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="d0df19051c3fd6a58589881b7a1e0b8187326184",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_666e5",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="ace848060169e6194c09d4e9964a7c86e7db0596",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_d394f",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="c5eed4bbce299a883eb91c7b751eb142212db2fd",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_f84a1",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="43729aaca79f772b539ab656556316f1f8b68b84",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_e3e22",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="d49ce7714c0be704daf454b5cbe384d23151228b",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_2c2aa",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="760f326f406def8c0d0a70a9793227c671e1df25",
                    operation="UPDATE",
                    pgid="pgtrigger_version_73c74",
                    table="catalog_shocklink",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="lock_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM FROM catalog_earthquake\n    WHERE id IN (SELECT mainshock_id FROM new_rows) ORDER BY id FOR NO KEY UPDATE; END IF; RETURN NULL;",
                    hash="bfd32f71afa9ffaacd0240d107ee51f526d5234e",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_lock_insert_a10af",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shocklink",
            trigger=pgtrigger.compiler.Trigger(
                name="lock_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM FROM catalog_earthquake\n    WHERE id IN (SELECT mainshock_id FROM new_rows) ORDER BY id FOR NO KEY UPDATE; END IF; RETURN NULL;",
                    hash="1745c553c0ab5325e2f456c6c661dc8d0c92e5bd",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_lock_update_27237",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_shocklink",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="intensityset",
            index=models.Index(fields=["record_id", "source"], name="intensityset_record"),
        ),
        migrations.AddConstraint(
            model_name="intensityset",
            constraint=models.CheckConstraint(
                condition=models.Q(("latitude__gte", -90), ("latitude__lte", 90)),
                name="intensityset_latitude_range",
                violation_error_message="Latitude must lie between -90 and 90.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensityset",
            constraint=models.CheckConstraint(
                condition=models.Q(("longitude__gte", -180), ("longitude__lte", 180)),
                name="intensityset_longitude_range",
                violation_error_message="Longitude must lie between -180 and 180.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensityset",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("latitude__isnull", True), ("longitude__isnull", True)),
                    models.Q(("latitude__isnull", False), ("longitude__isnull", False)),
                    _connector="OR",
                ),
                name="intensityset_both_coordinates",
                violation_error_message="Give both latitude and longitude, or neither.",
            ),
        ),
        migrations.AddConstraint(
            model_name="intensityset",
            constraint=models.CheckConstraint(
                condition=models.Q(("depth_km__gte", 0), ("depth_km__lte", 800.0)),
                name="intensityset_depth_km_range",
                violation_error_message="Depth must lie between 0 and 800.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="7605f76717f3083dc15ffed8f39b710ddab68404",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_2ac34",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="b47cd33a98bd19838bf80f73dc207d4f17ac1bad",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_c57ef",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="5d332dbd72220a62856faf3ae53f07c4480cff7f",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_9a9d1",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="d14dff009dfe271f18c054e0f93e4aeb7cd7d119",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_85059",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="91e30698d18bd637f5c72cb6d6f9d1ae41e1ea54",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_45f6c",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="1b33d7c54deb4ec682b29dbef69052533d788046",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_ca4a3",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="relocate_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue_sets(ARRAY(SELECT DISTINCT id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="2b63adf258bfd13aafd3a66f9449b40bf44bf785",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_relocate_insert_637d7",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="relocate_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue_sets(ARRAY(SELECT DISTINCT id FROM old_rows UNION SELECT DISTINCT id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="310c83fa5651658f6fd8e61f7d3a3d8515815086",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_relocate_update_f4e8c",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="relocate_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue_sets(ARRAY(SELECT DISTINCT id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="e6af63ddb5d928eb38e2506acd9e5e1709969bcb",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_relocate_delete_e4d38",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_intensityset",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="703bb521d8f06eee7d14ee7f93c1bfabdc4452b8",
                    operation="UPDATE",
                    pgid="pgtrigger_version_1a61d",
                    table="catalog_intensityset",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> '')",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="0c8c7a99d8adb3319184e66b42476f79425206f7",
                    operation="INSERT",
                    pgid="pgtrigger_sign_exclusion_insert_556b2",
                    table="catalog_intensityset",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="intensityset",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> OLD.exclusion_reason)",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="c7693cebdae04a9c7acba3cb2d377aded632ba34",
                    operation="UPDATE",
                    pgid="pgtrigger_sign_exclusion_update_375b8",
                    table="catalog_intensityset",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="codareading",
            constraint=models.CheckConstraint(
                condition=models.Q(("amplitude_cm__gte", 1e-30), ("amplitude_cm__lte", 10000.0)),
                name="codareading_amplitude_cm_range",
                violation_error_message="The amplitude must lie between 1e-30 and 10000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="codareading",
            constraint=models.CheckConstraint(
                condition=models.Q(("lapse_time_s__gte", 100), ("lapse_time_s__lte", 1000)),
                name="codareading_lapse_time_s_range",
                violation_error_message="For Woods's relation, the lapse time in seconds must lie between 100 and 1000.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="169b1218d72690d223133af9da8dc77eea44a4f4",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_57ed8",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_codareading",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="b8df6529caa65e521c3693367104aad809e54b4d",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_2b49f",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_codareading",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="3403059e58db83479ee9f937d940fb1ba373631d",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_6b151",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_codareading",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="acd1e26a581b1a355fa5b3c0420ee875ff4a5982",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_29157",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_codareading",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="86d46e997c22bb164848f5f8e06a667c121fb97e",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_a2692",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_codareading",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="4bb4407fd64352708354aeff6579ae4b6ef7e0f0",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_1f4a5",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_codareading",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="fe1aa4ea51bc04a35aa33e4c7a1f9f5462b3092c",
                    operation="UPDATE",
                    pgid="pgtrigger_version_3d05a",
                    table="catalog_codareading",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> '')",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="649663b73863dd31035d6eadd0d9c2f71d59897c",
                    operation="INSERT",
                    pgid="pgtrigger_sign_exclusion_insert_90be5",
                    table="catalog_codareading",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="codareading",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> OLD.exclusion_reason)",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="0059f291298c7f011a057877b253defc55509bb6",
                    operation="UPDATE",
                    pgid="pgtrigger_sign_exclusion_update_63c19",
                    table="catalog_codareading",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="sourcerecord",
            index=django.contrib.postgres.indexes.GinIndex(
                fastupdate=False, fields=["shared_ids"], name="record_shared_ids"
            ),
        ),
        migrations.AddConstraint(
            model_name="sourcerecord",
            constraint=models.UniqueConstraint(fields=("record_id", "source"), name="record_id"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sourcerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="2f1fb2b8f4feef562b5b725af775abf2ef137fb0",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_2faf1",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_sourcerecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sourcerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="02685cfa91fbd2e067f87629633f4d39d0983cd3",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_7abee",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_sourcerecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sourcerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="f2a55fac76c9b2e83d9273d068c09684feb5756d",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_2e2ce",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_sourcerecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sourcerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="c8f34d546e31667dd27f1abbdec04d1ab634888f",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_4381d",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_sourcerecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sourcerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="e4b3283a15a0c485ba132d3c22e3f492c5fa9000",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_fba46",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_sourcerecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sourcerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="56e6a7a278947d311ec6c16ce3b395ae9b0c5b16",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_c2c16",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_sourcerecord",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sourcerecord",
            trigger=pgtrigger.compiler.Trigger(
                name="move_estimates_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN EXECUTE 'UPDATE catalog_originestimate e SET earthquake_id = r.earthquake_id\n                    FROM new_rows r\n                    WHERE e.record_id = r.id AND e.earthquake_id <> r.earthquake_id'; EXECUTE 'UPDATE catalog_sizeestimate e SET earthquake_id = r.earthquake_id\n                    FROM new_rows r\n                    WHERE e.record_id = r.id AND e.earthquake_id <> r.earthquake_id'; END IF; RETURN NULL;",
                    hash="3da3e1edcfc5da435bacfa6d6a44faa513bb42f4",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_move_estimates_update_b2cb6",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_sourcerecord",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="sizeestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("value__gte", -1e40), ("value__lte", 1e40)),
                name="sizeestimate_value_range",
                violation_error_message="Value must lie between -1e+40 and 1e+40.",
            ),
        ),
        migrations.AddConstraint(
            model_name="sizeestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("sigma__gte", 0.0001), ("sigma__lte", 1e40)),
                name="sizeestimate_sigma_range",
                violation_error_message="Sigma must lie between 0.0001 and 1e+40.",
            ),
        ),
        migrations.AddConstraint(
            model_name="sizeestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("uncertainty_factor__gte", 1.001), ("uncertainty_factor__lte", 1000)
                ),
                name="sizeestimate_uncertainty_factor_range",
                violation_error_message="The uncertainty factor must lie between 1.001 and 1000.",
            ),
        ),
        migrations.AddConstraint(
            model_name="sizeestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind", ""), _negated=True), name="sizeestimate_kind"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="a6f26b31ccf474150beb490496d1c638377c5c8a",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_4d6d2",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_sizeestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="cfbdbc7d3920abf348b8026ab2488a1078583462",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_b5d01",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_sizeestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="22e3491b5165e1e3ec0687baae3a7be96bad009a",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_f3ec0",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_sizeestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF NOT quakebook_importing() THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; END IF; RETURN NULL;",
                    hash="4932e83e15ed258822af9aabca371d1fa03a8ac3",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_e3fa0",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_sizeestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="958b00eb9b17029881a4e0b7d86c024770dc79be",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_bd0d6",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_sizeestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="efed9f456b82b242abdc87ec8960b8204f0b18eb",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_6bbff",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_sizeestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="a3153c91b741062d97f356c351e4e86c36903eea",
                    operation="UPDATE",
                    pgid="pgtrigger_version_e0758",
                    table="catalog_sizeestimate",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> '')",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="9be2c5faa78f1a16bc327c235f3d3a6e26d9d2cb",
                    operation="INSERT",
                    pgid="pgtrigger_sign_exclusion_insert_03fa2",
                    table="catalog_sizeestimate",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="sizeestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> OLD.exclusion_reason)",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="0c5f016bd47933838dd6f8a80c4941ccd960f785",
                    operation="UPDATE",
                    pgid="pgtrigger_sign_exclusion_update_5f293",
                    table="catalog_sizeestimate",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="originestimate",
            index=models.Index(
                condition=models.Q(("preferred", True)), fields=["time_start"], name="origin_time"
            ),
        ),
        migrations.AddIndex(
            model_name="originestimate",
            index=models.Index(
                condition=models.Q(
                    ("minute", None),
                    ("hour", None),
                    ("day", None),
                    ("month", None),
                    _connector="OR",
                ),
                fields=["time_start"],
                name="origin_vague_time",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("year__gte", -99999), ("year__lte", 9999)),
                name="originestimate_year_range",
                violation_error_message="Year must lie between -99999 and 9999.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("year", 0), _negated=True),
                name="originestimate_no_year_zero",
                violation_error_message="There is no year 0: 1 BC is -1.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("month__gte", 1), ("month__lte", 12)),
                name="originestimate_month_range",
                violation_error_message="Month must lie between 1 and 12.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("day__gte", 1), ("day__lte", 31)),
                name="originestimate_day_range",
                violation_error_message="Day must lie between 1 and 31.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("hour__gte", 0), ("hour__lte", 23)),
                name="originestimate_hour_range",
                violation_error_message="Hour must lie between 0 and 23.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("minute__gte", 0), ("minute__lte", 59)),
                name="originestimate_minute_range",
                violation_error_message="Minute must lie between 0 and 59.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("second__gte", 0), ("second__lte", 59.999999)),
                name="originestimate_second_range",
                violation_error_message="Second must lie between 0 and 60.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("calendar__in", ("gregorian", "julian"))),
                name="originestimate_calendar",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("latitude__gte", -90), ("latitude__lte", 90)),
                name="originestimate_latitude_range",
                violation_error_message="Latitude must lie between -90 and 90.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("longitude__gte", -180), ("longitude__lte", 180)),
                name="originestimate_longitude_range",
                violation_error_message="Longitude must lie between -180 and 180.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("latitude__isnull", True), ("longitude__isnull", True)),
                    models.Q(("latitude__isnull", False), ("longitude__isnull", False)),
                    _connector="OR",
                ),
                name="originestimate_both_coordinates",
                violation_error_message="Give both latitude and longitude, or neither.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("depth_km__gte", -10.0), ("depth_km__lte", 800.0)),
                name="originestimate_depth_km_range",
                violation_error_message="Depth must lie between -10 and 800.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("time_sigma_s__gte", 0), ("time_sigma_s__lte", 1e40)),
                name="originestimate_time_sigma_s_range",
                violation_error_message="Time sigma must lie between 0 and 1e+40.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("horizontal_error_km__gte", 0), ("horizontal_error_km__lte", 1e40)
                ),
                name="originestimate_horizontal_error_km_range",
                violation_error_message="Horizontal error must lie between 0 and 1e+40.",
            ),
        ),
        migrations.AddConstraint(
            model_name="originestimate",
            constraint=models.CheckConstraint(
                condition=models.Q(("depth_sigma_km__gte", 0), ("depth_sigma_km__lte", 1e40)),
                name="originestimate_depth_sigma_km_range",
                violation_error_message="Depth sigma must lie between 0 and 1e+40.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="history_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'insert', NULL,\n            CASE WHEN NOT quakebook_importing() THEN to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[] END\n        FROM new_rows r; END IF; RETURN NULL;",
                    hash="776bbc6ca089d9ae4b3774c6aec4a701c8469606",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_history_insert_82bb3",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_originestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="history_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN action := quakebook_action(); EXECUTE $log$ INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT $1, $2, r.id, r.earthquake_id, 'update', changed.before, changed.after\n        FROM new_rows r JOIN old_rows o ON o.id = r.id, LATERAL (\n            SELECT jsonb_object_agg(key, was.value) AS before,\n                jsonb_object_agg(key, is_now.value) AS after\n            FROM jsonb_each(to_jsonb(o) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[]) was\n            JOIN jsonb_each(to_jsonb(r)) is_now USING (key)\n            WHERE was.value <> is_now.value\n        ) changed WHERE changed.before IS NOT NULL $log$ USING action, replace(TG_TABLE_NAME, 'catalog_', ''); END IF; RETURN NULL;",
                    hash="1aaec0e88d2ddac9a54dacd762654012ed23adad",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_history_update_adc97",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_originestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="history_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN action := quakebook_action(); INSERT INTO catalog_change (action_id, model, row_id, earthquake_id, operation, before, after)\n        SELECT action, replace(TG_TABLE_NAME, 'catalog_', ''), r.id, r.earthquake_id, 'delete', to_jsonb(r) - '{id,version,time_start,fingerprint,place_fingerprint}'::text[], NULL\n        FROM old_rows r; END IF; RETURN NULL;",
                    hash="efeb23f8a49fff7993a1df81e5b4a8064b08931d",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_history_delete_1cd93",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_originestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN IF NOT quakebook_importing() THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; END IF; RETURN NULL;",
                    hash="75991722464848536fb20b7ef91f043232b82457",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_queue_insert_fdcc0",
                    referencing="REFERENCING NEW TABLE AS new_rows ",
                    table="catalog_originestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM new_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows UNION SELECT DISTINCT earthquake_id FROM new_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="3ea0ff53dac8969d369b10848dcf2bb86e7fd963",
                    level="STATEMENT",
                    operation="UPDATE",
                    pgid="pgtrigger_queue_update_9e870",
                    referencing="REFERENCING OLD TABLE AS old_rows  NEW TABLE AS new_rows ",
                    table="catalog_originestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="queue_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE action bigint;",
                    func="IF EXISTS (SELECT FROM old_rows) THEN PERFORM quakebook_enqueue(ARRAY(SELECT DISTINCT earthquake_id FROM old_rows ORDER BY 1)); END IF; RETURN NULL;",
                    hash="cef664931931e861b0c2150cc40d00520ed0182a",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_queue_delete_8fe0f",
                    referencing="REFERENCING OLD TABLE AS old_rows ",
                    table="catalog_originestimate",
                    when="AFTER",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="version",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="NEW.version := OLD.version + 1; RETURN NEW;",
                    hash="da0ae4413c5f0942e77b2f429445bce49951c23e",
                    operation="UPDATE",
                    pgid="pgtrigger_version_75f11",
                    table="catalog_originestimate",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_insert",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> '')",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="0c6f89a7a289ab88c59166507b5929a34ef22c55",
                    operation="INSERT",
                    pgid="pgtrigger_sign_exclusion_insert_5ad69",
                    table="catalog_originestimate",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="originestimate",
            trigger=pgtrigger.compiler.Trigger(
                name="sign_exclusion_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (NEW.exclusion_reason <> OLD.exclusion_reason)",
                    declare="DECLARE action bigint;",
                    func="\n        IF NEW.exclusion_reason = '' THEN\n            NEW.excluded_by := ''; NEW.exclusion_note := '';\n        ELSIF NEW.excluded_by = '' OR NEW.excluded_by = OLD.excluded_by THEN\n            action := quakebook_action();\n            SELECT actor INTO NEW.excluded_by FROM catalog_action WHERE id = action;\n        END IF;\n        RETURN NEW;",
                    hash="3a627c48cab473a0736b8112e59bd2af28da2470",
                    operation="UPDATE",
                    pgid="pgtrigger_sign_exclusion_update_d56c0",
                    table="catalog_originestimate",
                    when="BEFORE",
                ),
            ),
        ),
    ]
