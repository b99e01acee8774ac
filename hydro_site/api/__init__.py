"""The JSON API, its tokens and its documentation page."""
