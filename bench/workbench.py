"""Time from a key press in the workbench to the redrawn table, in headless Chromium.

    python bench/workbench.py latin big.katr

The edit lengthens a #sandhi rule that changes the first form. Beside it stands the time of a bare
`katr.load` of the same theory in the same run, which no edit can beat.
"""

import shutil
import subprocess
import sys
import time
from statistics import median

import click
from playwright.sync_api import Page, sync_playwright

import katr

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
QUIET += ["--disable-gpu", "--disable-quic", "--no-first-run"]

# Both times are taken in the page, and end once the frame that shows the result is drawn.
STOPWATCH = """() => {
  const drawn = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  window.lap = new Promise((done) => addEventListener("keydown", async ({ timeStamp }) => {
    const since = () => drawn().then(() => performance.now() - timeStamp);
    const echo = since();
    new MutationObserver(async (changes, observer) => {
      observer.disconnect();
      done([await echo, await since()]);
    }).observe(document.getElementById("tables"), { childList: true });
  }, { once: true, capture: true }));
}"""


def edit_times(page: Page, edits: int, pause: int) -> list[list[float]]:
    letter = page.locator("#tables button").first.inner_text()[0]
    page.keyboard.press("ControlOrMeta+End")
    page.keyboard.insert_text(f"\n#sandhi {letter} => x .")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    page.locator("td.changed").first.wait_for()
    times = []
    for _ in range(edits):
        page.wait_for_timeout(pause)
        page.evaluate(STOPWATCH)
        page.keyboard.press("x")
        times.append(page.evaluate("window.lap"))
    return times


def load_time(theory: str) -> float:
    start = time.perf_counter()
    katr.load(theory)
    return (time.perf_counter() - start) * 1000


@click.command(help=__doc__)
@click.argument("theories", nargs=-1, required=True)
@click.option("--edits", default=9, show_default=True)
@click.option(
    "--pause",
    default=0,
    metavar="MS",
    help="Wait before each key. After 400 the check and the count of changes are running.",
)
def main(theories: tuple[str, ...], edits: int, pause: int) -> None:
    print("theory\tkey to letter (ms)\tkey to table (ms)\tload alone (ms)\ttable / load")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for theory in theories:
            command = [sys.executable, "-m", "katr", "serve", theory, "--no-browser", "--port", "0"]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
                try:
                    page = browser.new_page()
                    page.goto(server.stdout.readline().strip())
                    echo, table = map(median, zip(*edit_times(page, edits, pause), strict=True))
                    page.close()
                finally:
                    server.terminate()
            load = median(load_time(theory) for _ in range(3))
            print(f"{theory}\t{echo:.0f}\t{table:.0f}\t{load:.0f}\t{table / load:.1f}")


if __name__ == "__main__":
    main()
