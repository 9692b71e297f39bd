// The card that follows the pointer. On a touch screen a tap brings it up.
"use strict";

const POINTER_ROOM = 14;

function showTooltip(content, { clientX, clientY }) {
  const tooltip = byId("tooltip");
  tooltip.replaceChildren(content);
  tooltip.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  tooltip.style.left = `${besidePointer(clientX, tooltip.offsetWidth, clientWidth)}px`;
  tooltip.style.top = `${besidePointer(clientY, tooltip.offsetHeight, clientHeight)}px`;
}

function hideTooltip() {
  byId("tooltip").hidden = true;
}

/** Along one axis: after the pointer if there is room, and otherwise before it. */
function besidePointer(pointer, size, room) {
  const after = pointer + POINTER_ROOM;
  return after + size <= room ? after : Math.max(0, pointer - POINTER_ROOM - size);
}
