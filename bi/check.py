"""Imports an export of the simulated demo into Superset, and checks its dashboard in a browser. `make bi` runs this."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, Response, sync_playwright
from superset_server import USER, Server, serving

import fertdb

DATASET, YEARS = "simulated", [2018, 2019, 2020]
# The demo has only these two regions, so one comes first, to show that the filter does something.
SELECTIONS = [["North"], ["North", "South"]]
TOLERANCE = 1e-9
# The browser resolves no name, and reaches no address but this one.
LOOPBACK_ONLY = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("environment", type=Path, help="a virtual environment with Superset")
    parser.add_argument("--keep", action="store_true", help="leave Superset running until Enter is pressed")
    arguments = parser.parse_args()
    chromium = shutil.which("chromium") or sys.exit("The check needs Chromium on the path, as `chromium`.")
    environment = arguments.environment.resolve()
    folder = environment / "check"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()

    expected = export(folder)
    with serving(environment, folder / "home", folder / "export" / "superset.zip") as server:
        found = read_dashboard(server, chromium, folder / "dashboard.png")
        print(f"The picture is {folder / 'dashboard.png'}.")
        for regions, shown, pooled in zip(SELECTIONS, found, expected, strict=True):
            print(f"TFR of {regions} in {YEARS}: {shown!r} in Superset, {pooled!r} with --pool region --period")
            if shown is None or abs(shown - pooled) > TOLERANCE:
                sys.exit("They differ.")
        if arguments.keep:
            input(f"Sign in at {server.url} as {USER}, with the password {server.password}. Enter stops it. ")


def export(folder: Path) -> list[float]:
    """Exports the demo, and returns fertdb's own TFR of each selection."""
    demo = folder / "demo.duckdb"
    subprocess.run([sys.executable, "-m", "fertdb", "demo", demo], check=True, stdout=subprocess.DEVNULL)
    with fertdb.connect(demo, read_only=True) as db:
        db.export(folder / "export", "superset")
        return [
            db.tfr(dataset=DATASET, pool="region", where={"region": regions}, period=(YEARS[0], YEARS[-1])).tfr.item()
            for regions in SELECTIONS
        ]


def read_dashboard(server: Server, chromium: str, picture: Path) -> list[float | None]:
    """The dashboard's TFR for each selection, made in its filters."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=LOOPBACK_ONLY)
        page = browser.new_page(viewport={"width": 1400, "height": 1290})
        page.set_default_timeout(120_000)
        answers: list[Response] = []
        page.on("response", lambda response: answers.append(response) if "/chart/data" in response.url else None)
        open_dashboard(page, server)
        select(page, "Year", [str(year) for year in YEARS])
        found = [tfr_of(page, regions) for regions in SELECTIONS]
        page.evaluate("window.scrollTo(0, 0)")
        page.screenshot(path=picture)
        if failed := [answer.text() for answer in answers if not answer.ok]:
            sys.exit(f"A chart or a filter failed: {failed[0]}")
        if page.locator(".dashboard-component-chart-holder [role=alert]").count():
            sys.exit(f"A chart shows an error. See {picture}.")
        return found


def tfr_of(page: Page, regions: list[str]) -> float | None:
    """The figure that the headline receives, which it shows rounded."""
    select(page, "Region", regions)
    with page.expect_response(is_headline) as headline:
        page.get_by_role("button", name="Apply filters").click()
    tfr: float | None = headline.value.json()["result"][0]["data"][0]["tfr"]
    settle(page)
    if tfr is not None and (shown := page.locator(".header-line").first.inner_text()) != f"{tfr:.3f}":
        sys.exit(f"The dashboard shows a TFR of {shown}, but received {tfr}.")
    return tfr


def open_dashboard(page: Page, server: Server) -> None:
    page.goto(f"{server.url}/login/")
    page.locator("#username").fill(USER)
    page.locator("#password").fill(server.password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url("**/welcome/")
    page.goto(f"{server.url}/superset/dashboard/1/")
    page.locator(".header-line").first.wait_for()
    settle(page)


def select(page: Page, name: str, values: list[str]) -> None:
    """Ticks those of a filter's values that are not ticked yet."""
    page.get_by_role("combobox", name=name).first.click(force=True)
    for value in values:
        option = page.locator(f'.ant-select-dropdown:visible .ant-select-item-option[title="{value}"]')
        if "option-selected" not in (option.get_attribute("class") or ""):
            option.click()
    page.keyboard.press("Escape")


def is_headline(response: Response) -> bool:
    if "/chart/data" not in response.url:
        return False
    query = (response.request.post_data_json or {})["queries"][0]
    return query["metrics"] == ["tfr"] and not query["columns"]


def settle(page: Page) -> None:
    """Waits for the charts to load, and then for their animations."""
    page.wait_for_function("() => !document.querySelector('.loading')")
    page.wait_for_timeout(3000)


if __name__ == "__main__":
    main()
