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
_PIXELS = """places => {
    const canvas = document.querySelector("#map canvas");
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return places.map(place => {
        const spot = picture.map.latLngToLayerPoint(pointOf(place, picture.view));
        const { x, y } = spot.subtract(L.DomUtil.getPosition(canvas));
        return [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
    });
}"""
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
        self.page.on("console", self._hear)
        self.page.on("pageerror", lambda error: self.complaints.append(error.stack))
        self.page.on("dialog", self._dismiss)
        self.page.on("request", self._note)

    def open(self, path, screen=DESKTOP):
        self._address = path.as_uri()
        self.complaints.clear()
        if self.page.viewport_size != screen:
            self.page.set_viewport_size(screen)
        self.page.goto(self._address)
        return self.page

    def colour_at(self, name):
        """Red, green and blue of the map's canvas at a place."""
        self._wait_for_a_frame()
        return self.page.evaluate(f"name => ({_PIXELS})([plan.names.indexOf(name)])[0].slice(0, 3)", name)

    def users_painted(self):
        """How many users have a dot on the map's canvas. A lane alone is too faint to count."""
        self._wait_for_a_frame()
        return self.page.evaluate(f"({_PIXELS})(plan.users).filter(pixel => pixel[3] > 200).length")

    def _wait_for_a_frame(self):
        self.page.evaluate("new Promise(requestAnimationFrame)")

    def _dismiss(self, dialog):
        self.complaints.append(dialog.message)
        dialog.dismiss()

    def _hear(self, message):
        # That advice is about the tests' own reading of pixels.
        if "willReadFrequently" not in message.text:
            self.complaints.append(message.text)

    def _note(self, request):
        if request.url != self._address:
            self.complaints.append(request.url)
