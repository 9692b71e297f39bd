"""Headless Chromium with no network, and a record of all that a page asks for or complains of."""

from contextlib import closing, contextmanager

from tests.support.tools import program

_NO_NETWORK = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 390, "height": 800}


@contextmanager
def running_chromium():
    from playwright.sync_api import sync_playwright

    path = program("chromium", "chromium")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=["--disable-gpu", *_NO_NETWORK])
        with closing(browser):
            yield browser


class Tab:
    """`complaints` are the console's messages, uncaught errors, dialogs, and requests for anything but the file."""

    def __init__(self, browser, **options):
        self.page = browser.new_context(offline=True, viewport=DESKTOP, **options).new_page()
        self.complaints = []
        self._address = None
        self.page.on("console", lambda message: self.complaints.append(message.text))
        self.page.on("pageerror", lambda error: self.complaints.append(error.stack))
        self.page.on("dialog", self._dismiss)
        self.page.on("request", self._note)

    def open(self, path):
        self._address = path.as_uri()
        self.complaints.clear()
        self.page.set_viewport_size(DESKTOP)
        self.page.goto(self._address)
        return self.page

    def _dismiss(self, dialog):
        self.complaints.append(dialog.message)
        dialog.dismiss()

    def _note(self, request):
        if request.url != self._address:
            self.complaints.append(request.url)
