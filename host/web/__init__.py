"""The web page, and the JSON API that it is built on."""
