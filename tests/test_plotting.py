"""Programs that import the drawing kit from the core keep working."""

import pytest

import phodcos_book
from phodcos_core import plotting

RELEASED = """AXES BLACK GREY ORANGE PURPLE SERIES SKY Control Figure Scene View draggable explore
progress table upload"""


@pytest.mark.parametrize("name", [*RELEASED.split(), "THEME", "script", "stylesheet"])
def test_a_released_name_is_the_kits(name):
    assert getattr(plotting, name) is getattr(phodcos_book, name)


def test_a_star_import_gives_the_released_names():
    assert plotting.__all__ == RELEASED.split()
