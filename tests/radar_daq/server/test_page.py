"""The operator's page, in a real browser."""

import logging
import os
import re
import shutil
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from radar_daq import Recipe, make_image
from radar_daq._store import write_image

from ..scenes import STILL, echo, record
from ..targets import troubled
from ..verdicts import REASONS, rewrite
from .rig import LONG, PATIENCE_S, served, small_config, until

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
TABLET = {"viewport": {"width": 768, "height": 1024}, "has_touch": True, "is_mobile": True}
MARKUP = "<img src=x onerror=alert(1)> & <b>calm</b>"

expect.set_options(timeout=1000 * PATIENCE_S)


@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        give_up = pytest.fail if os.environ.get("RADAR_DAQ_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("the page's tests need chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def laptop(browser):
    with browser.new_context(**LAPTOP) as context:
        yield context.new_page()


@contextmanager
def visiting(page, url, path="/"):
    """No script may fail, and nothing may come from anywhere else."""
    faults = []
    page.set_default_timeout(1000 * PATIENCE_S)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line))
    page.on("request", lambda sent: sent.url.startswith(url) or faults.append(sent.url))
    try:
        page.goto(url + path)
        yield page
        assert faults == []
    finally:
        page.goto("about:blank")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def pixels(page, canvas):
    return page.locator(canvas).evaluate("canvas => canvas.toDataURL()")


def bright_pixels(page, canvas):
    return page.locator(canvas).evaluate(
        """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data
            .filter((red, at, all) => at % 4 == 0 && red > 200 && all[at + 2] < 90).length"""
    )


def test_from_an_empty_folder_to_an_image_on_screen(laptop, tmp_path):
    with served(small_config(), tmp_path, simulate=True) as api, visiting(laptop, api.url) as page:
        expect(page.locator("#rf-state")).to_have_text("RF off")
        expect(page.locator("#count")).to_have_text("None yet")
        page.get_by_label("Bandwidth").fill("150 MHz")
        expect(page.locator("#forecast")).to_contain_text("Range resolution0.999 m")
        page.get_by_label("Notes").fill(MARKUP)
        button(page, "Capture").click()

        expect(page.locator("#image")).to_have_attribute("data-shows", re.compile("-image$"))
        expect(page.locator("#recordings .notes")).to_have_text(MARKUP)
        assert bright_pixels(page, "#waterfall")
        fitted, spot = pixels(page, "#image"), bright_pixels(page, "#image")
        page.locator("#image").press("+")
        assert bright_pixels(page, "#image") > 1.5 * spot > 0
        button(page, "Fit").click()
        assert pixels(page, "#image") == fitted
        page.get_by_label("Dynamic range").press("Home")
        assert bright_pixels(page, "#image") < spot

        page.get_by_label("Former").select_option("keystone")
        button(page, "Make image").click()
        expect(page.locator("#figures")).to_contain_text("keystone")
        with page.expect_download() as download:
            page.get_by_role("link", name="Picture").click()
        (image,) = tmp_path.glob("*-image-2.png")
        assert download.value.path().read_bytes() == image.read_bytes()
        summary = api.read(f"images/{image.stem}")
        assert summary["recording"]["bandwidth_hz"] == 150e6


def test_a_capture_is_stopped_midway_from_the_keyboard(laptop, api, rack):
    with visiting(laptop, api.url) as page:
        page.get_by_label("Pulses").fill("600000")
        button(page, "Capture").press("Enter")
        expect(page.locator("#task")).to_contain_text("Capturing")
        expect(page.locator("#rf-state")).to_have_text("RF ON")
        assert rack.rf_on
        page.keyboard.press("Escape")
        expect(page.locator("#rf-state")).to_have_text("RF off")
        assert not rack.rf_on
        expect(page.locator("#task")).to_contain_text(re.compile(r"Stopped: \d+ pulses saved"))
        expect(page.locator("#recordings [aria-current=true] .tag")).to_have_text("stopped")


def test_a_preview_takes_applied_settings_and_gives_way_to_a_capture(laptop, api):
    with visiting(laptop, api.url) as page:
        button(page, "Preview").click()
        expect(page.locator("#adc-text")).to_contain_text("%")
        page.get_by_label("ADC range").fill("20 mV")
        button(page, "Apply").click()
        expect(page.locator("#adc-text")).to_contain_text("Clipping")
        button(page, "Capture").click()
        expect(page.locator("#messages")).to_contain_text("32 pulses are clipped")


def test_only_confirmed_values_go_on_air_however_slowly_they_are_typed(laptop, api, caplog):
    caplog.set_level(logging.DEBUG, "instruments")

    def type_slowly(label, text):
        page.get_by_label(label).fill("")
        for key in text:
            with page.expect_response("**/forecast"):
                page.get_by_label(label).press_sequentially(key)

    def sent(header):
        return {float(value) for value in re.findall(rf"{header} (-?[\d.e+]+)", caplog.text)}

    with visiting(laptop, api.url) as page:
        button(page, "Preview").click()
        on_air = page.locator("#on-air-text")
        expect(on_air).to_contain_text("On air")
        before, carriers_hz, powers_dbm = on_air.inner_text(), sent(":FREQ"), sent(":POW")
        type_slowly("Power", "-25")
        type_slowly("Carrier", "9500000000")
        assert (on_air.inner_text(), sent(":FREQ"), sent(":POW")) == (
            before,
            carriers_hz,
            powers_dbm,
        )
        page.keyboard.press("Enter")
        expect(on_air).to_contain_text(re.compile(r"9\.\d+ GHz to 9\.\d+ GHz at -25 dBm"))
        assert (sent(":FREQ"), sent(":POW")) == (carriers_hz | {9.5e9}, powers_dbm | {-25})


def test_errors_are_words_and_silence_is_never_rf_off(laptop, api):
    with visiting(laptop, api.url) as page:
        page.get_by_label("Power").fill("20 dBm")
        expect(page.locator("#settings-problem")).to_contain_text("exceeds the ceiling")
        button(page, "Capture").click()
        expect(page.locator("#messages")).to_contain_text("exceeds the ceiling")

        page.context.set_offline(True)
        expect(page.locator("#rf-state")).to_have_text("RF UNKNOWN")
        button(page, "Stop").click()
        expect(page.locator("#messages")).to_contain_text("front panel")
        page.context.set_offline(False)
        expect(page.locator("#rf-state")).to_have_text("RF off")


def test_a_tablet_signs_in_answers_a_prompt_and_stops(browser, tmp_path):
    token = "sixteen-or-more-characters"
    with (
        served(small_config(), tmp_path, simulate=True, token=token) as api,
        browser.new_context(**TABLET) as tablet,
        visiting(tablet.new_page(), api.url) as page,
    ):
        for typed in ("wrong", token):
            page.get_by_label("Token", exact=True).fill(typed)
            button(page, "Connect").click()
            if typed != token:
                expect(page.locator("#token-problem")).to_have_text("That is not the token.")
        api.headers["Authorization"] = f"Bearer {token}"
        job = api.start("campaigns", {"capture": [LONG | {"prompt": MARKUP}]})
        expect(page.locator("#prompt-text")).to_contain_text(MARKUP)
        button(page, "Go ahead and transmit").tap()
        expect(page.locator("#rf-state")).to_have_text("RF ON")
        assert page.evaluate("document.documentElement.scrollWidth") == TABLET["viewport"]["width"]
        page.evaluate("scrollTo(0, 10000)")
        expect(button(page, "Stop")).to_be_in_viewport()
        button(page, "Stop").tap()
        api.ended(job, "cancelled")


def test_the_reference_lists_every_route(laptop, api):
    paths = api.get(f"{api.url}/openapi.json").json()["paths"]
    with visiting(laptop, api.url, path="/docs") as page:
        expect(page.locator("h3:has(b)")).to_have_count(sum(map(len, paths.values())))
        expect(page.locator("#AcquisitionRequest")).to_contain_text("capture.pulses")


@pytest.mark.usefixtures("no_pictures")
def test_a_doubtful_image_and_echo_out_of_view_are_named(laptop, tmp_path):
    samples = echo(np.full(64, -40.0), 256) + 0.05 * echo(np.full(64, 50.0), 256)
    recipe = Recipe(**STILL, near_m=940, far_m=1060)
    make_image(record(tmp_path / "r.h5", samples), tmp_path / "r-image.h5", recipe)
    rewrite(tmp_path / "r-image.h5")
    with served(small_config(), tmp_path, simulate=True) as api, visiting(laptop, api.url) as page:
        expect(page.locator("#verdict .tag")).to_contain_text("Doubtful")
        expect(page.locator("#recordings .tag")).to_contain_text("Doubtful")
        expect(page.locator("#reasons li")).to_have_text(list(REASONS))
        expect(page.locator("#remarks")).not_to_contain_text("Check 0")
        expect(page.locator("#outside")).to_contain_text("-26 dB lies outside this view")
        page.get_by_label("Whole scene").check()
        expect(page.locator("#outside")).to_be_hidden()

        result = api.result("recordings/r/images")
        assert result["verdict"] == api.read(f"images/{result['image']}")["verdict"]
        (tmp_path / "r-image-3.h5").write_text("not an image")
        assert api.read("recordings/r")["verdicts"] == ["doubtful", result["verdict"], None]


def test_each_target_is_shown_with_and_without_cleaning(laptop, tmp_path):
    path = record(tmp_path / "r.h5", echo(np.zeros(32)))
    make_image(path, tmp_path / "r-image.h5", Recipe(**STILL))
    first = rewrite(tmp_path / "r-image.h5", troubled)
    second = replace(first, recipe=Recipe(**STILL, target=2), uncleaned=None)
    write_image(second, tmp_path / "r-image-2.h5")
    with served(small_config(), tmp_path, simulate=True) as api, visiting(laptop, api.url) as page:
        expect(page.get_by_label("Which target")).to_have_value("2")
        expect(page.get_by_label("Without cleaning")).to_be_hidden()
        page.get_by_label("Which target").select_option(label="Target 1 of 3, 1000 m")
        expect(page.locator("#image")).to_have_attribute("data-shows", "r-image")
        expect(page.locator("#figures")).to_contain_text("Estimated25 %")
        cleaned = pixels(page, "#image")
        page.get_by_label("Without cleaning").check()
        until(lambda: pixels(page, "#image") != cleaned)

        page.get_by_text("Cleaning, for the next image").click()
        page.get_by_label("Interference").select_option(label="keep")
        button(page, "Make image").click()
        expect(page.locator("#image")).to_have_attribute("data-shows", "r-image-3")
        assert api.read("images/r-image-3")["recipe"]["remove_interference"] is False

        result = api.result("recordings/r/images", {"recipe": "r-image-2", "target": 1})
        assert api.read(f"images/{result['image']}")["recipe"] == first.summary()["recipe"]


def test_a_download_is_abandoned_only_on_purpose_and_then_fetched(browser, downloading):
    api, job, cable = downloading
    asked = []

    def answer(dialog):
        asked.append(dialog.message)
        dialog.accept() if len(asked) == 2 else dialog.dismiss()

    with browser.new_context(**LAPTOP) as context, visiting(context.new_page(), api.url) as page:
        page.on("dialog", answer)
        page.locator("#stop").dblclick()
        expect(page.locator("#unsaved")).to_contain_text("Saving the last")
        page.locator("#abandon").click()
        assert api.read(f"jobs/{job}")["state"] == "running"
        page.locator("#abandon").click()
        assert f"Leave {api.ended(job, 'cancelled')['unsaved']} pulses" in asked[1]

        cable.released.set()
        expect(page.locator("#unsaved")).to_contain_text("still holds a burst of 400 pulses")
        expect(button(page, "Preview")).to_have_attribute("aria-disabled", "false")
        button(page, "Preview").click()
        assert "Overwrite it?" in asked[2]
        button(page, "Fetch them").click()
        expect(page.locator("#task")).to_have_text("Done: 400 pulses saved")
        expect(page.locator("#unsaved")).to_be_hidden()
