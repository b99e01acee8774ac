from django.apps import AppConfig


class RoundsConfig(AppConfig):
    name = "hydro_site.register.rounds"

    def ready(self) -> None:
        from hydro_site.register.inventory.models import merging
        from hydro_site.register.rounds.handing import follow_merge

        merging.connect(follow_merge)
