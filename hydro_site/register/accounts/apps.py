from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class AccountsConfig(AppConfig):
    name = "hydro_site.register.accounts"

    def ready(self) -> None:
        from hydro_site.register.accounts.adoption import adopt_cases

        user_logged_in.connect(adopt_cases)
