"""Settings, all from the environment."""

USE_I18N = True
LANGUAGE_CODE = "it"
