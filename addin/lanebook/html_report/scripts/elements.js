// Builds the page's elements. A text is only ever added as text, so no name can become markup.
"use strict";

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function byId(id) {
  return document.getElementById(id);
}

function button(onClick, ...children) {
  const made = element("button", "", ...children);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

/** Each heading has a title, and may have a unit and say that its column holds numbers. */
function table(headings, rows) {
  const kinds = headings.map((heading) => (heading.is_number ? "number" : ""));
  const titles = headings.map((heading, column) =>
    element("th", kinds[column], heading.title, " ", element("small", "", heading.unit ?? "")),
  );
  const lines = rows.map((row) => element("tr", "", ...row.map((cell, column) => element("td", kinds[column], cell))));
  const head = element("thead", "", element("tr", "", ...titles));
  return element("div", "scrolling", element("table", "", head, element("tbody", "", ...lines)));
}
