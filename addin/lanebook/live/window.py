"""The window that shows a long solve and can stop it. It is a program of its own: see `stopping`.

It reads its rows as lines of JSON, prints a line when its button is pressed, and ends when its input does.
"""

import json
import queue
import sys
import threading
import tkinter as tk
from tkinter import ttk

TITLE = "Lanebook is solving"
_MILLISECONDS_BETWEEN_LOOKS = 100


class Window:
    def __init__(self) -> None:
        self._news: queue.SimpleQueue[dict[str, str] | None] = queue.SimpleQueue()
        self._root = tk.Tk(className="Lanebook")
        self._root.title(TITLE)
        self._root.resizable(False, False)
        self._root.attributes("-topmost", True)
        self._root.protocol("WM_DELETE_WINDOW", self._stop)
        frame = ttk.Frame(self._root, padding=16)
        frame.pack()
        self._labels = ttk.Label(frame, justify="left")
        self._labels.grid(row=0, column=0, sticky="w")
        self._figures = ttk.Label(frame, justify="right", anchor="e", width=22)
        self._figures.grid(row=0, column=1, sticky="e")
        self._button = ttk.Button(frame, text="Stop and keep the best plan", command=self._stop)
        self._button.grid(row=1, columnspan=2, sticky="ew", pady=(14, 0))

    def run(self) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        self._root.eval("tk::PlaceWindow . center")
        self._root.after(0, self._refresh)
        self._root.mainloop()

    def _listen(self) -> None:
        try:
            for line in sys.stdin:
                self._news.put(json.loads(line))
        finally:
            self._news.put(None)

    def _refresh(self) -> None:
        while not self._news.empty():
            rows = self._news.get()
            if rows is None:
                self._root.destroy()
                return
            self._labels["text"] = "\n".join(rows)
            self._figures["text"] = "\n".join(rows.values())
        self._root.after(_MILLISECONDS_BETWEEN_LOOKS, self._refresh)

    def _stop(self) -> None:
        self._button.configure(text="Stopping…", state="disabled")
        print("stop", flush=True)


if __name__ == "__main__":
    Window().run()
