"""Each way to explore report.html, judged by what a real browser then shows."""

import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

ORANGE, BLUE = (0xE6, 0x9F, 0x00), (0x00, 0x72, 0xB2)  # of pure-dvs, and of la-realloc
ODD = """</script><!--<b>&amp; "$DIR" it's"""
POLICIES = ["pure-dvs", "la-dvs", "la-realloc"]
STUDIES = {
    "curves": {"params": {"policy": POLICIES, "utilization": [0.2, 0.3, 0.4, 0.5, 0.6]}},
    "panels": {"params": {"policy": POLICIES, "utilization": [0.2, 0.3, 0.4], "cores": [2, 4]}},
    "bars": {"params": {"policy": POLICIES}},
    "heat": {"params": {"policy": POLICIES[1:], "utilization": [0.1, 0.2, 0.3, 0.4, 0.5], "cores": [2, 3, 4, 5, 6]}},
    "scatter": {
        "params": {"policy": POLICIES[1:]},
        "sample": {"method": "lhs", "points": 8, "params": {"utilization": [0.1, 0.6], "exec_ratio": [0.1, 1]}},
    },
    "list": {"params": {"policy": POLICIES[1:], "task_file": "set*.csv"}},
    "knob": {"params": {"policy": "la-dvs", "partition": ["worst-fit", "first-fit"], "partition_capacity": [0.8, 1]}},
}

FIGURES = {
    "box": {"kind": "box", "y": "energy_mj", "legend": "top-left"},
    "cdf": {"kind": "cdf", "y": "energy_mj", "where": "utilization == 0.3"},
    "pareto": {"kind": "pareto", "x": "wakeups", "y": "energy_mj", "series": "policy"},
    "bar": {"kind": "bar", "y": "energy_mj"},
    "cut": {"y": "energy_mj", "x_range": [0.25, 0.55], "y_scale": "log"},
    "pooled": {"y": "energy_mj", "over": "utilization"},
}


@pytest.fixture(scope="module")
def folder(sweep, tmp_path_factory):
    inputs = tmp_path_factory.mktemp("explore") / "it's [a] $b #é"
    inputs.mkdir()
    for number in range(11):
        (inputs / f"set {number}.csv").write_text(f"period,wcet\n10,2\n20,{1 + number}\n")
    spec = {"reps": 6, "baseline": {"policy": "la-dvs"}, "params": {"horizon_ms": 300}, "studies": STUDIES}
    (inputs / "spec.json").write_text(json.dumps(spec))
    sweep("run", inputs / "spec.json", "-o", inputs / "results")
    return inputs / "results"


@pytest.fixture
def visit(browser):
    """Opens a report. The test fails if the page logs an error, or asks for anything but itself."""
    pages, complaints = [], []

    def open_page(folder, width=1280, **options):
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True, **options)
        address = (folder / "report.html").as_uri()
        page.on("request", lambda r: r.url.startswith("data:") or r.is_navigation_request() or complaints.append(r.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.goto(address)
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert complaints == []


@pytest.fixture
def shell(program, tmp_path):
    """Runs a command that the page shows, as a reader would paste it."""

    def run(command):
        environment = {**os.environ, "PATH": f"{Path(program).parent}{os.pathsep}{os.environ['PATH']}"}
        return subprocess.check_output(["sh", "-c", command], cwd=tmp_path, env=environment, text=True)

    return run


def study_of(page, name):
    return page.locator("section").filter(has=page.get_by_role("heading", name=name, exact=True))


def choose(study, metric):
    study.get_by_label("Metric").select_option(label=metric)
    expect(study.get_by_text(f"Table: {metric},")).to_be_visible()


def plot_of(study):
    return study.locator(".plot:visible").first


def pixels_of(plot, color):
    """The x and y of each pixel of a colour, below the legend."""
    plot.evaluate("plot => plot.querySelector('img')?.decode()")
    image = imread(io.BytesIO(plot.screenshot()))[:, :, :3] * 255
    rows, columns = np.nonzero(np.abs(image - color).max(axis=2) < 12)
    return np.column_stack([columns, rows])[rows > 45]


def first_dot(plot, color):
    pixels = pixels_of(plot, color)
    leftmost = pixels[pixels[:, 0] < pixels[:, 0].min() + 4]
    x, y = leftmost[leftmost[:, 1] < leftmost[:, 1].min() + 20].mean(axis=0)  # Other panels may lie below.
    return {"x": x, "y": y}


def runs_at(folder, **values):
    runs = pd.read_parquet(folder / "runs")
    return runs[(runs[list(values)] == pd.Series(values)).all(axis=1)].set_index("rep").sort_index()


def ratios_at(folder, **values):
    return runs_at(folder, **values).energy_mj / runs_at(folder, **{**values, "policy": "la-dvs"}).energy_mj


def column_of(study, index):
    return study.locator(f"tbody tr:visible td:nth-child({index + 1})").all_inner_texts()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_hovering_gives_the_value_the_interval_and_the_runs(visit, folder):
    study = study_of(visit(folder), "curves")
    plot = plot_of(study)
    plot.hover(position=first_dot(plot, BLUE))
    title, value, interval, runs = plot.locator(".tip").inner_text().splitlines()
    ratios = ratios_at(folder, study="curves", policy="la-realloc", utilization=0.2)
    mean, half_width = ratios.mean(), 2.570582 * ratios.sem()  # Student's t for 5 degrees of freedom
    assert title == "utilization=0.2, policy=la-realloc"
    assert value == f"energy relative to la-dvs: {mean:.3f} ± {half_width:.3f}"
    ends = [float(end) for end in interval.removeprefix("95% interval: ").split(" to ")]
    assert ends == pytest.approx([mean - half_width, mean + half_width], rel=1e-4)
    assert runs == "6 runs"
    study.get_by_role("heading").hover()
    expect(plot.locator(".tip")).to_be_hidden()


@pytest.mark.parametrize("metric", ["energy relative to la-dvs", "energy (mJ)"])
@pytest.mark.parametrize(("name", "width"), [("curves", 1280), ("panels", 360)])
def test_the_legend_hides_a_curve_and_shows_it_again(visit, folder, name, width, metric):
    study = study_of(visit(folder, width), name)
    choose(study, metric)
    plot, key = plot_of(study), study.get_by_role("button", name="la-realloc", exact=True)
    blue, dot = len(pixels_of(plot, BLUE)), first_dot(plot, BLUE)
    key.click()
    expect(key).to_have_attribute("aria-pressed", "false")
    assert len(pixels_of(plot, BLUE)) == 0
    assert len(pixels_of(plot, ORANGE)) > 20
    plot.hover(position=dot)
    assert "la-realloc" not in plot.locator(".tip").inner_text()
    key.click()
    assert len(pixels_of(plot, BLUE)) == blue > 20


def test_a_point_leads_to_the_commands_of_its_extreme_runs(visit, folder, shell, tmp_path):
    study = study_of(visit(folder), "curves")
    plot_of(study).click(position=first_dot(plot_of(study), BLUE))
    point = {"study": "curves", "policy": "la-realloc", "utilization": 0.2}
    ratios, runs = ratios_at(folder, **point), study.locator(".runs:visible")
    expect(runs).to_contain_text(f"Worst run (the greatest value): rep {ratios.idxmax()}, with {ratios.max():.6g}")
    runs.get_by_text("The run with the lowest value").click()
    for command, rep in zip(runs.locator("code").all_inner_texts(), [ratios.idxmax(), ratios.idxmin()], strict=True):
        row = json.loads(shell(command + " --json"))
        assert (row["rep"], row["energy_mj"]) == (rep, runs_at(folder, **point).energy_mj[rep])
        assert "<svg" in (tmp_path / "run.svg").read_text()
        (tmp_path / "run.svg").unlink()
    runs.get_by_role("button", name="Copy").first.click()
    assert runs.page.evaluate("getSelection().toString()") == runs.locator("code").first.inner_text()
    runs.get_by_role("button", name="Close").click()
    expect(runs).to_have_count(0)


@pytest.mark.parametrize("name", STUDIES)
def test_every_kind_of_figure_leads_to_its_runs(visit, folder, shell, name):
    page = visit(folder)
    study = study_of(page, name)
    for label, metric in [(None, "energy_mj"), ("busy (ms)", "busy_ms")]:
        if label:
            choose(study, label)
        for key in ["Home", "End"]:
            study.locator(".surface:visible").first.press(key)
            page.keyboard.press("Enter")
            runs = study.locator(".runs:visible")
            row = json.loads(shell(runs.locator("code").first.inner_text() + " --json"))
            stored = runs_at(folder, **{k: row[k] for k in ["study", "policy", "utilization", "cores"] if row[k]})
            assert row["energy_mj"] in stored.energy_mj[[row["rep"]]].tolist()
            assert f"policy={row['policy']}" in runs.locator("strong").inner_text() or name == "knob"
            if label:
                shown = re.search(r"rep \d+, with (\S+)\. To draw", runs.inner_text())
                assert float(shown[1]) == pytest.approx(row[metric], rel=1e-5)


def test_the_figures_that_a_spec_names_respond_too(visit, sweep, shell, tmp_path):
    params = {"horizon_ms": 300, **STUDIES["curves"]["params"]}
    (tmp_path / "spec.json").write_text(json.dumps({"reps": 6, "params": params, "figures": FIGURES}))
    sweep("run", tmp_path / "spec.json", "-o", tmp_path / "results")
    page = visit(tmp_path / "results")
    choose(page, "wakeups")  # They stay as they are.
    tips = {}
    for name in FIGURES:
        figure = page.locator("figure").filter(has=page.locator(f"a[download='{name}.svg']"))
        figure.locator(".surface").press("Home")
        page.keyboard.press("Enter")
        tips[name] = figure.locator(".tip").inner_text()
        if name == "pooled":
            expect(figure.locator(".runs")).to_contain_text("several points")
            continue
        row = json.loads(shell(figure.locator(".runs code").first.inner_text() + " --json"))
        energies = runs_at(tmp_path / "results", policy="pure-dvs", utilization=row["utilization"]).energy_mj
        assert (row["rep"], row["energy_mj"]) == (energies.idxmax(), energies.max())
        assert f"utilization={row['utilization']}" in tips[name] or (name, row["utilization"]) == ("cdf", 0.3)
        figure.get_by_role("button", name="Close").click()
        blue = len(pixels_of(plot_of(figure), BLUE))
        figure.get_by_role("button", name="la-realloc").click()
        assert len(pixels_of(plot_of(figure), BLUE)) == 0 < blue
    least = runs_at(tmp_path / "results", policy="pure-dvs", utilization=0.3).energy_mj.min()
    assert f"16.67% of the runs have at most {least:.6g}" in tips["cdf"]
    assert "quartiles: " in tips["box"]
    assert "wakeups: 0" in tips["pareto"]
    assert tips["cut"].startswith("utilization=0.3,")
    assert tips["pooled"].endswith("30 runs")


def test_the_figure_and_the_table_follow_the_metric(visit, folder, shell):
    study = study_of(visit(folder), "curves")
    study.get_by_text("Table:").click()
    first = column_of(study, 3)
    choose(study, "wakeups")
    expect(study.locator("img:visible")).to_have_count(0)
    expect(study.locator("summary")).to_have_text("Table: wakeups, mean ± 95% interval, 6 reps")
    means = runs_at(folder, study="curves", policy="la-realloc").groupby("utilization").wakeups.mean()
    assert [float(cell.split()[0]) for cell in column_of(study, 3)] == pytest.approx(means.tolist(), rel=1e-3)

    # The first dot is where the labels of the y axis say that its value is.
    plot = plot_of(study)
    dot = first_dot(plot, BLUE)
    labels = plot.locator("text[text-anchor=end]").all()
    heights = [(box := label.bounding_box())["y"] + box["height"] / 2 - plot.bounding_box()["y"] for label in labels]
    scale = np.polynomial.Polynomial.fit([float(label.text_content()) for label in labels], heights, 1)
    assert dot["y"] == pytest.approx(scale(means[0.2]), abs=3)
    plot.hover(position=dot)
    expect(plot.locator(".tip")).to_contain_text(f"wakeups: {column_of(study, 3)[0]}")

    assert "--y wakeups" in study.locator("figcaption code").inner_text()
    choose(study, "energy relative to la-dvs")
    expect(study.locator("img:visible")).to_have_count(2)
    assert column_of(study, 3) == first


def test_tables_sort_and_filter(visit, folder):
    study = study_of(visit(folder), "heat")
    study.get_by_text("Table:").click()
    first, heading = column_of(study, 3), study.get_by_role("button", name="la-realloc")
    for descending in [False, True]:
        heading.click()
        numbers = [float(cell.split()[0]) for cell in column_of(study, 3)]
        assert numbers == sorted((float(cell.split()[0]) for cell in first), reverse=descending)
    heading.click()
    assert column_of(study, 3) == first
    study.get_by_label("Filter").fill("cores=4")
    cores = study.locator("th").all_inner_texts().index("cores")
    assert column_of(study, cores) == ["4"] * 5
    expect(study.get_by_text("5 of 25 rows")).to_be_visible()
    choose(study, "wakeups")
    assert column_of(study, cores) == ["4"] * 5
    study.get_by_label("Filter").fill("cores=4 nothing")
    assert column_of(study, cores) == []


def test_a_long_table_sorts_all_its_rows(visit, sweep, tmp_path):
    spec = {"reps": 1, "params": {"horizon_ms": {"from": 1, "to": 600, "step": 1}}}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    sweep("run", tmp_path / "spec.json", "-o", tmp_path / "results")
    study = study_of(visit(tmp_path / "results"), "main")
    study.get_by_text("the first 500 of 600 rows").click()
    expect(study.locator("tbody tr")).to_have_count(600)
    study.get_by_role("button", name="horizon_ms").dblclick()
    assert column_of(study, 0)[:2] == ["600", "599"]


def test_a_report_of_2000_points_is_small_and_has_every_metric(visit, sweep, folder, tmp_path):
    ranges = {"utilization": [0.1, 0.6], "exec_ratio": [0.1, 1], "switch_energy_mj": [0, 1]}
    sample = {"method": "lhs", "points": 1000, "params": ranges}
    params = {"policy": POLICIES[1:], "horizon_ms": 20}
    spec = {"reps": 3, "baseline": {"policy": "la-dvs"}, "params": params, "sample": sample}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    sweep("run", tmp_path / "spec.json", "-o", tmp_path / "results")
    assert (tmp_path / "results/report.html").stat().st_size < 10e6
    metrics = study_of(visit(folder), "curves").locator("option").all_inner_texts()
    assert visit(tmp_path / "results").locator("option").all_inner_texts() == metrics


def test_the_keyboard_reaches_everything(visit, folder):
    page = visit(folder)
    study = study_of(page, "curves")
    title = plot_of(study).locator(".tip strong")
    study.get_by_label("Metric").focus()
    for key in ["Tab", "Space", "Tab", "Tab", "Tab", "Tab"]:  # This hides the first of four curves.
        page.keyboard.press(key)
    for key, place in [
        ("Shift", "utilization=0.2, policy=la-dvs"),
        ("ArrowRight", "utilization=0.3, policy=la-dvs"),
        ("ArrowDown", "utilization=0.3, policy=la-realloc"),
        ("ArrowLeft", "utilization=0.2, policy=la-realloc"),
        ("ArrowUp", "utilization=0.2, policy=la-dvs"),
        ("End", "utilization=0.6, policy=la-realloc"),
    ]:
        page.keyboard.press(key)
        expect(title).to_have_text(place)
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(study.get_by_role("button", name="Copy").first).to_be_focused()
    page.keyboard.press("Escape")
    expect(study.locator(".runs:visible")).to_have_count(0)
    expect(study.locator(".surface").first).to_be_focused()

    # Nothing traps the focus, and the points are not stops of their own.
    for _ in range(20 * len(STUDIES)):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.id") == "folder":
            return
    pytest.fail("Tab does not reach the end of the page")


@pytest.mark.parametrize("metric", ["energy relative to la-dvs", "energy (mJ)"])
def test_a_tap_on_a_phone(visit, folder, metric):
    page = visit(folder, 360, has_touch=True)
    study = study_of(page, "panels")
    choose(study, metric)
    plot = plot_of(study)
    plot.tap(position=first_dot(plot, BLUE))
    expect(plot.locator(".tip")).to_contain_text(re.compile("utilization=0.2.*6 runs"))
    expect(plot.locator(".tip")).to_be_in_viewport(ratio=1)
    expect(study.locator(".runs:visible code").first).to_be_in_viewport(ratio=1)
    study.get_by_text("Table:").tap()
    assert fits(page)


@pytest.mark.parametrize("width", [1280, 360])
def test_without_javascript(visit, folder, shell, width):
    page = visit(folder, width, java_script_enabled=False)
    study = study_of(page, "curves")
    assert len(pixels_of(plot_of(study), BLUE)) > 20
    study.get_by_text("Table:").click()
    assert column_of(study, 0) == ["0.2", "0.3", "0.4", "0.5", "0.6"]
    expect(page.locator("select:visible, input:visible, button:visible, #keys:visible")).to_have_count(0)
    assert fits(page)
    expect(page.get_by_text("DIR is the path of the results folder")).to_be_visible()
    Path(shell("pwd").strip(), "link").symlink_to(folder)
    assert "ok: every figure" in shell("DIR=link; " + page.locator("pre code").first.inner_text())


def test_a_moved_page_takes_the_folder_that_is_typed(visit, folder, shell, tmp_path):
    shutil.copy(folder / "report.html", tmp_path)
    page = visit(tmp_path)
    page.get_by_label("The results folder").fill(str(folder))
    assert "ok: the sweep is complete" in shell(page.locator("pre code").first.inner_text())


def test_failed_runs_come_first_and_a_command_is_replayed(visit, program, shell, tmp_path):
    (tmp_path / "spec.yaml").write_text("reps: 4\nparams: {x: [1, 2, 3]}\n")
    command = """sh -c 'test $(({x} + {rep} / 3)) -lt 3 && echo cost=$(({x} + {rep} % 3)) size={rep}'"""
    run = [program, "run", "spec.yaml", "-o", "results", "--keep-going", "--command", command]
    assert subprocess.run(run, cwd=tmp_path, check=False).returncode == 1
    page = visit(tmp_path / "results")
    failed = page.locator("h1 + #failed")
    assert failed.locator("li").all_inner_texts() == ["main, x=2: 1 failed, 3 done", "main, x=3: 4 failed, 0 done"]
    assert "5 of 12 runs have failed" in shell(failed.locator("code").inner_text())
    for metric in ["size", "cost"]:
        choose(page, metric)
        page.locator(".surface:visible").press("End")
        expect(page.locator(".tip:visible")).to_contain_text(f"{metric}: failed †4")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    expect(page.locator(".tip:visible")).to_contain_text("3 runs; it lacks 1 failed run")
    expect(page.locator(".runs:visible")).to_contain_text("rep 2, with 4. To replay it")
    assert json.loads(shell(page.locator(".runs:visible code").first.inner_text() + " --json"))["cost"] == 4


def test_corrections_come_first(visit, sweep, shell, tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "experiments/testdata/released-0.2.0/whole", tmp_path / "old")
    sweep("report", tmp_path / "old")
    assert str(tmp_path) not in (tmp_path / "old/report.html").read_text()
    remedy = visit(tmp_path / "old").locator("h1 + #outdated p").last.inner_text()
    shell(remedy.removeprefix("To simulate them again in a copy of the folder: "))
    assert (tmp_path / "NEW/manifest.json").is_file()


def test_users_text_stays_text_in_all_that_the_script_shows(visit, sweep, shell, tmp_path):
    spec = {"reps": 2, "studies": {ODD: {"params": {"name": [ODD, "plain"], "x": [1, 2]}}}}
    (tmp_path / "spec.json").write_text(json.dumps(spec))
    command = "echo cost={x}{rep} size={rep}"
    sweep("run", tmp_path / "spec.json", "-o", tmp_path / "results", "--command", command)
    page = visit(tmp_path / "results", 360)
    page.get_by_text("Table:").click()
    for metric in ["size", "cost"]:
        choose(page, metric)
        expect(page.get_by_role("button", name=ODD, exact=True)).to_have_count(2)  # in the legend, and in the table
        page.locator(".surface:visible").press("Home")
        page.keyboard.press("Enter")
        expect(page.locator(".tip:visible strong")).to_have_text(f"x=1, name={ODD}")
        row = json.loads(shell(page.locator(".runs:visible code").first.inner_text() + " --json"))
        assert (row["study"], row["name"], row["cost"]) == (ODD, ODD, 11)
    assert page.locator("b").count() == 0
    assert fits(page)


def test_a_filter_takes_real_names_and_labels_with_blanks(visit, sweep, tmp_path):
    params = {"horizon_ms": 20, "policy": POLICIES, "utilization": [0.2, 0.3, 0.4], "cores": [2, 4]}
    labels = {"utilization": "Utilization per core", "cores=4": "Four cores"}
    (tmp_path / "spec.json").write_text(json.dumps({"reps": 2, "params": params, "labels": labels}))
    sweep("run", tmp_path / "spec.json", "-o", tmp_path / "results")
    study = study_of(visit(tmp_path / "results"), "main")
    study.get_by_text("Table:").click()
    column = study.locator("th").all_inner_texts().index("Utilization per core")
    for metric in [None, "wakeups"]:
        if metric:
            choose(study, metric)
        for text, count in {
            "utilization=0.3": 2,
            " utilization = 0.30 ": 2,
            "Utilization per core=0.3": 2,
            "cores =4 utilization= 0.3": 1,
            "cores=Four cores utilization per core = 0.3": 1,
            "utilization=0.9": 0,
        }.items():
            study.get_by_label("Filter").fill(text)
            assert column_of(study, column) == ["0.3"] * count, text


def test_the_worst_run_of_a_test_alone_is_unschedulable_and_has_a_command_that_works(visit, sweep, shell, tmp_path):
    params = {"scheduler": "rm", "test": "rta", "cores": 1, "tasks": 5, "utilization": [0.85, 0.9]}
    studies = {"run": {"params": {"horizon_ms": 20}}, "alone": {"params": {"horizon_ms": 0}}}
    (tmp_path / "spec.json").write_text(json.dumps({"reps": 20, "params": params, "studies": studies}))
    sweep("run", tmp_path / "spec.json", "-o", tmp_path / "results")
    sweep("report", tmp_path / "results", "--y", "schedulable")
    page = visit(tmp_path / "results")
    for name, ending in {"run": "--gantt run.svg", "alone": "--per-task"}.items():
        study = study_of(page, name)
        study.locator(".surface").first.press("Home")
        page.keyboard.press("Enter")
        expect(study.locator(".runs").first).to_contain_text("Worst run (the lowest value)")
        command = study.locator(".runs code").first.inner_text()
        assert command.endswith(ending)
        assert re.search(r"schedulable +false", shell(command))
