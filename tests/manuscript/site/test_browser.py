"""The example site in a real browser, opened from the disk."""

import re

import pytest
from playwright.sync_api import expect

from browsing import browser_page, needs_chromium

pytestmark = needs_chromium


@pytest.fixture
def page(example):
    with browser_page((example / "_build/html").as_uri()) as page:
        yield page


def draw_every_chart(page):
    waiting = page.locator("img.chart:visible")
    while name := waiting.evaluate_all("charts => charts[0]?.getAttribute('src')"):  # one call, or it races the page
        page.evaluate("name => document.querySelector(`img[src='${name}']`).scrollIntoView()", name)
        expect(page.locator(f"img[src='{name}']")).to_be_hidden()


def test_every_page_fits_a_phone_and_draws_its_charts_and_equations(page, example):
    page.set_viewport_size({"width": 375, "height": 700})
    site = example / "_build/html"
    for path in sorted({*site.glob("*.html"), *site.glob("chapters/*.html")} - {site / "index.html"}):
        page.goto(path.relative_to(site).as_posix())
        draw_every_chart(page)
        assert page.locator(".live-chart svg").count() == page.locator("img.chart").count()
        expect(page.locator(".math:not(:has(mjx-container)), mjx-merror")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path.name


def test_the_goal_control_starts_at_the_results_and_follows_the_reader(page, example_results):
    stock = example_results["copper-chinook"]
    page.goto("chapters/copper-chinook.html#copper-chinook-profiles")
    figure = page.locator("#copper-chinook-profiles")
    lower = figure.locator(".goal-control tbody tr").first

    def chance_of_90():
        return float(lower.locator("td").nth(2).inner_text())

    performance = stock["goals"][0]["performance"]["full"]
    assert chance_of_90() == pytest.approx(performance["recommended"]["lower"]["optimal_yield_90"], abs=0.00501)
    figure.get_by_label("Lower bound, in fish").fill("10000")
    expect(lower).to_contain_text("10,000")
    profiles = stock["analyses"]["full"]["tables"]["profiles"]
    nearest = min(range(len(profiles["spawners"])), key=lambda row: abs(profiles["spawners"][row] - 10_000))
    assert chance_of_90() == pytest.approx(profiles["optimal_yield_90"][nearest], abs=0.03)
    expect(figure.locator("svg")).to_contain_text("10,000–31,000")
    figure.get_by_label("Upper bound", exact=True).press("ArrowRight")
    expect(figure.locator("svg")).to_contain_text("10,000–31,100")
    figure.get_by_role("button", name="Reset").click()
    expect(figure.locator("svg")).to_contain_text("21,000–31,000")


def test_tooltips_search_and_folded_code(page):
    page.goto("chapters/bering-sockeye.html")
    page.locator("#bering-sockeye-history .mark-rect path[aria-roledescription=bar]").first.hover()
    expect(page.locator("#vg-tooltip-element")).to_contain_text(re.compile("1988.*13,680", re.S))
    expect(page.locator("details .cell_input").first).to_be_hidden()
    page.goto("search.html?q=Eshamy")
    expect(page.locator("#search-results")).to_contain_text("Eshamy Lake sockeye salmon")


def test_a_headline_number_leads_to_its_analysis(page):
    page.goto("chapters/abstract.html")
    page.locator("a.trace").first.click()
    expect(page).to_have_url(re.compile(r"provenance\.html#copper-chinook\.full$"))
    facts = page.locator("[id='copper-chinook.full'] + dl")
    for words in ("Priors", "Seed", "NumPyro", re.compile("annual.csv *[0-9a-f]{64}")):
        expect(facts).to_contain_text(words)
