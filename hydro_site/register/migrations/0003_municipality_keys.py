from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("register", "0002_desk")]

    operations = []
