// Shows the values under the pointer, from the scales and surfaces that each chart carries.
"use strict";
const readOut = document.getElementById("read-out");

function axisValue({ pixels, ends, log }, pixel) {
  const share = (pixel - pixels[0]) / (pixels[1] - pixels[0]);
  const along = ends[0] + share * (ends[1] - ends[0]);
  return share < 0 || share > 1 ? NaN : log ? 10 ** along : along;
}

// The grid cell that holds a pixel, and how far across it the pixel is.
function locate(nodes, pixel) {
  const index = nodes.findIndex((node, i) => (pixel - node) * (pixel - nodes[i + 1]) <= 0);
  return [index, (pixel - nodes[index]) / (nodes[index + 1] - nodes[index])];
}

// Bilinear, and by ratio where the values are positive, as the isolines are.
function surfaceValue({ xs, ys, values }, point) {
  const [[i, u], [j, v]] = [locate(xs, point.x), locate(ys, point.y)];
  const corners = [0, 1, xs.length, xs.length + 1].map((step) => values[j * xs.length + i + step] ?? NaN);
  const weights = [(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v];
  const blend = (numbers) => numbers.reduce((sum, number, k) => sum + weights[k] * number, 0);
  return corners.every((value) => value > 0) ? Math.exp(blend(corners.map(Math.log))) : blend(corners);
}

function describe({ name, unit }, value) {
  return Number.isFinite(value) ? `${name}: ${Number(value.toPrecision(3))} ${unit}` : `${name}: none`;
}

for (const svg of document.querySelectorAll("svg[data-pointer]")) {
  const chart = JSON.parse(svg.dataset.pointer);
  const show = (event) => {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const [x, y] = [axisValue(chart.x, point.x), axisValue(chart.y, point.y)];
    const surfaces = chart.surfaces.map((surface) => describe(surface, surfaceValue(surface, point)));
    readOut.hidden = Number.isNaN(x + y);
    readOut.textContent = [describe(chart.x, x), describe(chart.y, y), ...surfaces].join("\n");
    const place = (at, size, room) => `${at + 16 + size < room ? at + 16 : at - 16 - size}px`;
    readOut.style.left = place(event.clientX, readOut.offsetWidth, innerWidth - 16);
    readOut.style.top = place(event.clientY, readOut.offsetHeight, innerHeight);
  };
  svg.addEventListener("pointermove", show);
  svg.addEventListener("pointerdown", show);
  svg.addEventListener("pointerleave", () => (readOut.hidden = true));
}
