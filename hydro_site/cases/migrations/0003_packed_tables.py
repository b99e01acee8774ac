from django.db import migrations

import hydro_site.cases.packing


class Migration(migrations.Migration):
    dependencies = [
        ("cases", "0002_view_link"),
    ]

    operations = [
        migrations.AlterField(
            model_name="case",
            name="input",
            field=hydro_site.cases.packing.PackedJSONField(),
        ),
        migrations.AlterField(
            model_name="case",
            name="result",
            field=hydro_site.cases.packing.PackedJSONField(),
        ),
    ]
