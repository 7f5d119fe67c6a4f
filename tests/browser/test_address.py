"""The page's address holds a figure's values, wherever the reader goes on the page."""

import pytest
from playwright.sync_api import expect

from .reader import PHONE, SITE, Live, visit


@pytest.fixture(autouse=True)
def no_faults(page):
    yield
    assert not page.faults


def choose_in_contents(page, heading):
    page.locator(".page-toc").get_by_role("link", name=heading, exact=True).click()


def heading_named(page, name):
    return page.locator("article").get_by_role("heading", name=name)


def wait_for_address(page, *parts):
    holds = "(parts) => parts.every((part) => decodeURIComponent(location.hash).includes(part))"
    page.wait_for_function(holds, arg=parts)


def test_a_click_in_contents_keeps_the_curve_for_whoever_gets_the_link(page, new_page):
    figure = Live.open(page, "playground", "playground")
    choose_in_contents(page, "How it works")
    page.wait_for_function("location.hash === '#how-it-works'")  # since nothing was changed

    figure.set(z="t^2")
    choose_in_contents(page, "Share a curve")
    wait_for_address(page, "z=t^2", "section=share-a-curve")
    expect(heading_named(page, "Share a curve")).to_be_in_viewport()

    visit(other := new_page(), SITE.as_uri(), "book/playground", page.evaluate("location.hash"))
    expect(heading_named(other, "Share a curve")).to_be_in_viewport()
    expect(other.locator("[data-figure]")).not_to_be_in_viewport()
    assert Live(other.locator("[data-figure]")).values == figure.values and not other.faults

    page.get_by_role("link", name="this link").click()
    expect(figure.control("z")).to_have_value("t*exp(t)")
    expect(figure.element).to_be_in_viewport(ratio=1)
    page.go_back()
    expect(figure.control("z")).to_have_value("t^2")


def test_a_link_wakes_the_figure_that_it_sets_and_shows_it_each_time(page):
    page.set_viewport_size(PHONE)
    visit(page, SITE.as_uri(), "book/nrho", "#lap-after-lap")
    figure, link = page.locator(".phodcos-live"), page.get_by_role("link", name="7", exact=True)
    for _ in range(2):
        page.locator("#lap-after-lap").evaluate("e => e.scrollIntoView({behavior: 'instant'})")
        expect(figure).not_to_be_in_viewport()
        link.dispatch_event("click")  # a true click would first scroll to the link
        expect(figure).to_contain_text("with 7 equal segments")
        expect(figure).to_be_in_viewport(ratio=1)
