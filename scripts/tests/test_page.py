"""report.html in a real browser."""

import json

import pytest

HOSTILE = '</title></pre><script>console.error("ran")</script><img src=x onerror=console.error(1)>'


def visit(browser, folder, width):
    page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
    address, requests, complaints = (folder / "report.html").as_uri(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.goto(address)
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("[...document.images].every(image => image.getBoundingClientRect().right <= innerWidth)")
    for link in page.locator("figcaption a").all():
        assert (folder / link.get_attribute("href")).is_file()
    return page


@pytest.mark.parametrize("width", [1280, 360])
def test_paper(browser, paper, width):
    page = visit(browser, paper, width)
    assert page.locator("img").count() == 8
    assert page.locator("td.good, td.mixed, td.bad").count() == 15
    first_figure = page.locator("img").first.bounding_box()["y"]
    for found in ("missed a deadline", "Of the paper's 15 claims", "Best and worst points"):
        assert page.get_by_text(found).first.bounding_box()["y"] < first_figure
    # A phone gets the panels one under another.
    assert page.locator("img.wide").first.evaluate("image => image.naturalHeight > image.naturalWidth") == (width < 700)


def test_users_text_stays_text(browser, sweep, tmp_path):
    name = "<img src=x onerror=console.error(1)>"
    (tmp_path / f"{name}.csv").write_text("period,wcet\n10,2\n")
    (tmp_path / "b.csv").write_text("period,wcet\n10,3\n")
    spec = {"name": name, "reps": 2, "studies": {HOSTILE: {"params": {"task_file": "*.csv", "cores": [1, 2]}}}}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    sweep("run", tmp_path / "spec.json", "-o", tmp_path / "results")
    page = visit(browser, tmp_path / "results", 360)
    assert page.locator("h1").inner_text() == name
    assert page.locator("h2").first.inner_text() == HOSTILE
    assert page.locator("script:not([type='application/json'])").count() == 1
