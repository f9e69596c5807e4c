import contextlib
import shutil

import pytest


@contextlib.contextmanager
def opened(path, width=1280):
    """The report in headless Chromium. It must log no error and ask for nothing."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("needs chromium on PATH")
    sync_api = pytest.importorskip("playwright.sync_api")
    errors, requests, address = [], [], path.absolute().as_uri()
    with sync_api.sync_playwright() as playwright:
        arguments = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = playwright.chromium.launch(executable_path=program, args=arguments)
        page = browser.new_page(viewport={"width": width, "height": 900})
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        page.on("dialog", errors.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        yield page
        browser.close()
    assert not errors
    assert {url for url in requests if not url.startswith("data:")} == {address}
