"""The tutorial's steps, followed on the page."""

import pytest

from tests.browser.driver import ROOT
from tests.browser.manual_pictures import follow_tutorial
from tests.test_manual import links, prose


@pytest.mark.slow
def test_the_page_shows_the_numbers_that_the_tutorial_quotes(tab):
    tutorial = ROOT / "docs" / "tutorial.md"
    shown = {picture: tab.settle().sentence() for picture in follow_tutorial(tab)}
    assert list(shown) == [link for link in links(tutorial) if link.endswith(".png")]
    before, after, _ = shown.values()
    for sentence, numbers in ((before, ("20.1 kg", "1.2%")), (after, ("38.4 kg", "1.8%"))):
        assert all(number in " ".join(sentence.split()) and number in prose(tutorial) for number in numbers)
    assert tab.plots() == ["drift", "ripple", "remainder", "convergence"]
