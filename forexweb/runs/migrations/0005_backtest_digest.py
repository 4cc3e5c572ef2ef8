from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0004_centre"),
    ]

    operations = [
        migrations.AddField(
            model_name="backtest",
            name="digest",
            field=models.BinaryField(null=True),
        ),
    ]
