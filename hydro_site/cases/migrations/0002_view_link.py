import django.db.models.deletion
from django.db import migrations, models

import hydro_site.cases.models


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="ViewLink",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("token", models.CharField(default=hydro_site.cases.models.new_token, max_length=32, unique=True)),
                (
                    "case",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="view_link", to="cases.case"
                    ),
                ),
            ],
        ),
    ]
