import os
import warnings

import pytest

from tests.browser.driver import CHROMIUM, Tab, chromium, serving


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        reason = "BROWSER TESTS DID NOT RUN: put Chromium or Chrome on PATH"
        if os.environ.get("CI"):
            pytest.fail(reason)
        warnings.warn(reason, stacklevel=1)
        pytest.skip(reason)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with serving() as running:
        yield running


@pytest.fixture
def new_tab(browser, server):
    """Opens tabs, and fails the test on any script error, request to another host, or traceback in the server."""
    contexts, tabs, seen = [], [], len(server.log())

    def opened(width=1440, height=900, base=server.url, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, **options))
        tabs.append(Tab(contexts[-1], base))
        return tabs[-1]

    yield opened
    faults = [fault for each in tabs for fault in each.faults]
    for context in contexts:
        context.close()
    assert not faults
    assert "Traceback" not in server.log()[seen:], server.log()[seen:]


@pytest.fixture
def tab(new_tab):
    return new_tab()
