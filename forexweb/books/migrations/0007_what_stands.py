from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("books", "0006_market_kind"),
    ]

    operations = [
        migrations.CreateModel(
            name="RateHistory",
            fields=[
                ("currency", models.CharField(max_length=10, primary_key=True, serialize=False)),
                ("last", models.DateField()),
                ("days", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="budgetrate",
            name="stands",
            field=models.BooleanField(db_default=True, default=True, editable=False),
        ),
        migrations.AddField(
            model_name="hedge",
            name="stands",
            field=models.BooleanField(db_default=True, default=True, editable=False),
        ),
        migrations.AddField(
            model_name="payment",
            name="stands",
            field=models.BooleanField(db_default=True, default=True, editable=False),
        ),
        migrations.AddField(
            model_name="projectterms",
            name="stands",
            field=models.BooleanField(db_default=True, default=True, editable=False),
        ),
        migrations.AddField(
            model_name="quote",
            name="stands",
            field=models.BooleanField(db_default=True, default=True, editable=False),
        ),
        migrations.AddField(
            model_name="slice",
            name="stands",
            field=models.BooleanField(db_default=True, default=True, editable=False),
        ),
    ]
