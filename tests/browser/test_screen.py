"""However a page came to its state, it looks the same and is alive."""

import pytest

from tests.browser.driver import PAPER
from tests.browser.screen import assert_dragging_turns, assert_play_moves, assert_same_as_fresh
from tests.browser.walks import PAGES, walk


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_after_a_walk_the_screen_is_that_of_its_address_opened_fresh(tab, page):
    walk(tab, page, seed=1, rounds=2 if page == "explore" else 1)


@pytest.mark.slow
def test_a_tab_that_is_left_comes_back_whole_and_alive(tab):
    tab.open(PAPER).click("tab:thrust").click("tab:overview")
    assert_same_as_fresh(tab)
    assert_play_moves(tab)
    assert_dragging_turns(tab)

    assert not tab.click("coaxial-secular").click("coaxial-complete").plots()
    assert_same_as_fresh(tab)
