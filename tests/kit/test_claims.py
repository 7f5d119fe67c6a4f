import pytest

from phodcos_book import claim


@pytest.mark.parametrize("mode", ["published", "driven"])
def test_a_failed_claim_stops_the_build_and_the_tests(monkeypatch, mode):
    monkeypatch.setenv("PHODCOS_FIGURES", mode)
    with pytest.raises(AssertionError, match="The text claims: It is so"), claim("It is so."):
        raise AssertionError


def test_a_reader_hears_only_of_what_fails(monkeypatch, capsys):
    monkeypatch.delenv("PHODCOS_FIGURES")
    with claim("It holds."):
        pass
    with claim("It is false."):
        raise AssertionError
    with claim("It has no answer."):
        raise KeyError("gone")
    assert capsys.readouterr().out.splitlines() == [
        "This claim of the text no longer holds: It is false.",
        "This claim of the text no longer holds: It has no answer.",
        "Its check could not run. KeyError: 'gone'",
    ]
    with pytest.raises(KeyboardInterrupt), claim("A reader can still stop it."):
        raise KeyboardInterrupt
