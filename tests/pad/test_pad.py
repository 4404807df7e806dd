"""`docsort pad`, as a process of its own, in headless Chromium."""

import http.client
import json
import shutil
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from docsort.pad.server import MAX_REQUEST_BYTES, PadServer
from recognizer import recognize_ink
from recognizer.pen.ink import parse_ink, resample
from recognizer.pen.templates import write

COMMAND = [sys.executable, "-m", "docsort", "pad", "--port"]
JSON = {"Content-Type": "application/json"}
PATIENCE = 60_000  # ms


@pytest.fixture(scope="module")
def url():
    def interruptible():  # Background jobs inherit an ignored SIGINT.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [*COMMAND, "0"], stdout=subprocess.PIPE, text=True, preexec_fn=interruptible
    ) as pad:
        yield pad.stdout.readline().strip()
        pad.send_signal(signal.SIGINT)
        assert pad.wait(30) == 0


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser, url):
    page, faults = browser.new_page(has_touch=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.goto(url)
    yield page
    page.close()
    assert faults == []


def write_on(page, text, tool="mouse"):
    box, devtools = page.locator("#pad").bounding_box(), page.context.new_cdp_session(page)
    for stroke in write(text):
        points = (0.15 + 0.7 * resample(stroke, 0.12)) * box["width"] + (box["x"], box["y"])
        steps = [(0, points[0]), *((1, point) for point in points[1:]), (2, points[-1])]
        for phase, (x, y) in steps:
            if tool == "finger":
                kind = ("touchStart", "touchMove", "touchEnd")[phase]
                touches = [{"x": x, "y": y}] if phase < 2 else []
                devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
            else:
                kind = ("mousePressed", "mouseMoved", "mouseReleased")[phase]
                event = {"type": kind, "x": x, "y": y, "button": "left", "pointerType": tool}
                devtools.send("Input.dispatchMouseEvent", event | {"buttons": int(phase < 2)})
    expect(page.locator("#status")).to_contain_text(f"Read {len(write(text))} stroke", timeout=PATIENCE)


def best(page):
    return page.locator("#ink-auto li b").first


def request(url, method, path, body=None, headers=JSON):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=30)
    connection.request(method, path, body, headers)
    with connection.getresponse() as response:
        return response.status, json.load(response)


@pytest.mark.parametrize("tool", ["mouse", "pen", "finger"])
def test_every_engine_answers_and_shows_what_it_saw(page, tool):
    write_on(page, "나", tool)
    expect(best(page)).to_have_text("나")
    cards = page.locator("#engines article").all()
    assert len(cards) == 6
    for card in cards:
        assert card.locator("li").count() > 0
        assert (
            card.locator("img").first.evaluate("image => image.decode().then(() => image.naturalWidth)") > 0
        )


def test_undo_save_and_clear(page):
    write_on(page, "간")
    page.click("#undo")
    expect(best(page)).to_have_text("가", timeout=PATIENCE)
    with page.expect_download() as saved:
        page.click("#save")
    assert recognize_ink(parse_ink(saved.value.path().read_text()))[0].text == "가"
    page.keyboard.press("Escape")
    expect(page.locator("#engines article")).to_have_count(0)
    expect(page.locator("#undo")).to_be_disabled()


def test_the_pad_and_its_answer_fit_a_phone_either_way_up(page):
    page.set_viewport_size({"width": 320, "height": 480})
    write_on(page, "기", "finger")
    for width, height in (320, 480), (360, 640), (568, 270), (844, 340), (1024, 600):
        page.set_viewport_size({"width": width, "height": height})
        for part in page.locator("#pad"), page.locator("#save"), best(page):
            expect(part).to_be_in_viewport(ratio=1)
        assert page.locator("#pad").bounding_box()["width"] >= 200
        assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize(
    ("key", "place", "undoes"),
    [("z", "KeyY", True), ("y", "KeyZ", False), ("я", "KeyZ", True)],
    ids=["German Z", "German Y", "Russian"],
)
def test_ctrl_z_goes_by_the_letter(page, key, place, undoes):
    page.click("#pad")
    page.dispatch_event("body", "keydown", {"key": key, "code": place, "ctrlKey": True})
    assert page.is_disabled("#undo") == undoes


@pytest.mark.parametrize(
    ("method", "path", "body", "headers", "status"),
    [
        ("POST", "/recognize", " " * (MAX_REQUEST_BYTES + 1), JSON, 413),
        ("POST", "/recognize", '{"strokes": [[1]]}', JSON, 400),
        ("POST", "/recognize", b"\xff", JSON, 400),
        ("POST", "/recognize", None, JSON | {"Content-Length": "-1"}, 411),
        ("POST", "/recognize", '{"strokes": []}', {"Content-Type": "text/plain"}, 415),
        ("POST", "/recognize", '{"strokes": []}', JSON | {"Host": "pad.example"}, 403),
        ("GET", "/", None, {"Host": "pad.example"}, 403),
        ("GET", "/server.py", None, {}, 404),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_request_is_refused_with_a_reason(url, method, path, body, headers, status):
    got, answer = request(url, method, path, body, headers)
    assert got == status and answer["error"]


def test_no_strokes_get_no_candidates(url):
    _, answer = request(url, "POST", "/recognize", '{"strokes": []}')
    assert [engine["candidates"] for engine in answer["engines"]] == [[]] * 6


def test_listens_on_loopback_only():
    with PadServer(0) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"


def test_a_port_in_use_is_a_clear_error(url):
    done = subprocess.run([*COMMAND, str(urlsplit(url).port)], capture_output=True, text=True, timeout=60)
    assert done.returncode == 2 and "--port" in done.stderr
