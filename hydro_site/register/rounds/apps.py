from django.apps import AppConfig


class RoundsConfig(AppConfig):
    name = "hydro_site.register.rounds"

    def ready(self) -> None:
        from hydro_site.register.inventory.matching import merging  # noqa: PLC0415
        from hydro_site.register.rounds.handing import follow_merge  # noqa: PLC0415

        merging.connect(follow_merge)
