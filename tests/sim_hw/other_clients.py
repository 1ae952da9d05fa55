"""Importing other people's drivers, to point them at the simulators."""

import warnings
from contextlib import contextmanager

import pytest


@contextmanager
def quietly():
    """Their warnings are not ours to mend."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def imported(name):
    with quietly():
        return pytest.importorskip(name, exc_type=ImportError)
