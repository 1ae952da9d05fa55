"""Reading a batch's summary and contact sheet back."""

import csv
import io
from html.parser import HTMLParser

from radar_daq import Recipe

from ..scenes import STILL

QUICK = Recipe(**STILL)


def rows_of(path, delimiter=","):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig")), delimiter=delimiter))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data
