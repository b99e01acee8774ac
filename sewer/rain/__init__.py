"""The rain curve as the sewer and the detention basin both ask for it and show it."""
