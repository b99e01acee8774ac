import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_office_rules"),
        ("register", "0002_desk"),
    ]

    operations = [
        migrations.CreateModel(
            name="Well",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("owner", models.CharField(blank=True, max_length=200)),
                ("use", models.CharField(blank=True, max_length=100)),
                ("outlet_in", models.FloatField(null=True)),
                ("reducer_in", models.FloatField(null=True)),
                ("flow_before_ls", models.FloatField(null=True)),
                ("flow_after_ls", models.FloatField(null=True)),
                ("estimated_saving_m3_year", models.FloatField(null=True)),
                ("measured_saving_m3_year", models.FloatField(null=True)),
                ("code", models.CharField(max_length=60)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("to_survey", "To be surveyed"),
                            ("surveyed", "Surveyed"),
                            ("fitted", "Fitted"),
                            ("checked", "Checked"),
                            ("exempt", "No work needed"),
                        ],
                        default="to_survey",
                        max_length=16,
                    ),
                ),
                ("municipality", models.CharField(blank=True, max_length=200)),
                ("address", models.CharField(blank=True, max_length=200)),
                ("cadastral_reference", models.CharField(blank=True, max_length=200)),
                ("latitude", models.FloatField(null=True)),
                ("longitude", models.FloatField(null=True)),
                ("note", models.TextField(blank=True)),
                ("updated_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("given", models.JSONField(blank=True, default=dict)),
                ("code_key", models.CharField(max_length=60)),
                ("municipality_key", models.CharField(blank=True, max_length=200)),
                ("parcel_key", models.CharField(blank=True, max_length=200)),
                ("text_words", models.TextField(blank=True)),
                (
                    "office",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.office",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Visit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("owner", models.CharField(blank=True, max_length=200)),
                ("use", models.CharField(blank=True, max_length=100)),
                ("outlet_in", models.FloatField(null=True)),
                ("reducer_in", models.FloatField(null=True)),
                ("flow_before_ls", models.FloatField(null=True)),
                ("flow_after_ls", models.FloatField(null=True)),
                ("estimated_saving_m3_year", models.FloatField(null=True)),
                ("measured_saving_m3_year", models.FloatField(null=True)),
                ("matched_by", models.CharField(max_length=16)),
                ("is_confirmed", models.BooleanField(default=False)),
                ("doubt", models.CharField(blank=True, max_length=16)),
                ("work_done", models.CharField(blank=True, max_length=16)),
                ("work_date", models.DateField(null=True)),
                ("expected_flow_ls", models.FloatField(null=True)),
                ("code", models.CharField(blank=True, db_index=True, max_length=60)),
                ("position_accuracy_m", models.FloatField(null=True)),
                ("site_digest", models.CharField(blank=True, max_length=64)),
                ("is_unread", models.BooleanField(default=False)),
                (
                    "submission",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="visit", to="register.submission"
                    ),
                ),
                (
                    "well",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="visits",
                        to="inventory.well",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                ("flow_ls", models.FloatField()),
                ("after_work", models.BooleanField()),
                ("actor_name", models.CharField(max_length=150)),
                ("note", models.CharField(blank=True, max_length=200)),
                (
                    "well",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="measurements", to="inventory.well"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="FormerCode",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code_key", models.CharField(max_length=60)),
                (
                    "office",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.office",
                    ),
                ),
                (
                    "well",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="former_codes", to="inventory.well"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("actor_name", models.CharField(blank=True, max_length=150)),
                ("what", models.TextField()),
                ("details", models.JSONField(blank=True, default=dict)),
                (
                    "well",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="changes", to="inventory.well"
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="well",
            index=models.Index(fields=["office", "state", "code_key"], name="well_state"),
        ),
        migrations.AddIndex(
            model_name="well",
            index=models.Index(fields=["office", "use", "code_key"], name="well_use"),
        ),
        migrations.AddIndex(
            model_name="well",
            index=models.Index(fields=["office", "municipality_key", "code_key"], name="well_municipality"),
        ),
        migrations.AddIndex(
            model_name="well",
            index=models.Index(fields=["office", "municipality_key", "parcel_key"], name="well_parcel"),
        ),
        migrations.AddIndex(
            model_name="well",
            index=models.Index(fields=["office", "latitude", "longitude"], name="well_position"),
        ),
        migrations.AddConstraint(
            model_name="well",
            constraint=models.UniqueConstraint(fields=("office", "code_key"), name="one_well_a_code"),
        ),
        migrations.AddIndex(
            model_name="visit",
            index=models.Index(
                condition=models.Q(("doubt", ""), _negated=True), fields=["submission"], name="visit_in_doubt"
            ),
        ),
        migrations.AddConstraint(
            model_name="formercode",
            constraint=models.UniqueConstraint(fields=("office", "code_key"), name="one_well_a_former_code"),
        ),
    ]
