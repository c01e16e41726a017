import pytest

from tests.browser.wire import bytes_sent


@pytest.mark.slow
def test_a_first_visit_and_a_slider_step_are_light_enough_for_a_class_on_wi_fi(browser, server):
    visit, step = bytes_sent(browser, server.url)
    assert 5e5 < visit < 2e6
    assert 2e4 < step < 2e5  # a busy machine sends more partial results; the benchmark holds it to 150 kB
