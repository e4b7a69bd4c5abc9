// The joint to scale, with its stress field, its sites and a colour bar.

const INK = "#202020";
const OVERLAP = 1e-3; // of a triangle, so that rounding leaves no seam
const BAR = 44; // px, kept for the colour bar

export function drawField(canvas, picture) {
  const { clientWidth: width, clientHeight: height } = canvas;
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "13px system-ui, sans-serif";
  const { frame, ticks, shades } = picture;
  const room = height - BAR;
  const scale = Math.min(width / frame.width, Math.max(room - 110, room * Math.min(1, (2 * frame.height) / frame.width)) / frame.height);
  const placed = ([x, y]) => [width / 2 + (x - frame.centre[0]) * scale, room / 2 - (y - frame.centre[1]) * scale];
  const image = pen.createImageData(canvas.width || 1, canvas.height || 1);
  const points = picture.points.map((point) => placed(point).map((size) => size * devicePixelRatio));
  const places = picture.values.map((value) => ((value - ticks[0]) / (ticks.at(-1) - ticks[0])) * (shades.length - 1));
  const colours = shades.map((shade) => [1, 3, 5].map((at) => parseInt(shade.slice(at, at + 2), 16)));
  for (const corners of picture.triangles) {
    fillTriangle(image, corners.map((corner) => points[corner]), corners.map((corner) => places[corner]), colours);
  }
  pen.putImageData(image, 0, 0);
  for (const line of picture.lines) stroke(pen, line.map(placed), INK);
  for (const mark of picture.marks) drawMark(pen, mark, placed(mark.point));
  pen.clearRect(0, room, width, BAR);
  drawBar(pen, picture, width / 4, room + 10, width / 2);
}

function trace(pen, points) {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
}

function stroke(pen, points, colour) {
  trace(pen, points);
  pen.strokeStyle = colour;
  pen.stroke();
}

// Colours each pixel whose centre lies in a triangle. `places` are the corners' among the colours, and run linearly between.
// The canvas's own gradients take far longer, for the thousands of triangles of a joint.
function fillTriangle({ data, width, height }, [[x0, y0], [x1, y1], [x2, y2]], places, colours) {
  const area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
  const [left, right] = [Math.max(Math.floor(Math.min(x0, x1, x2)), 0), Math.min(Math.max(x0, x1, x2), width)];
  const [top, bottom] = [Math.max(Math.floor(Math.min(y0, y1, y2)), 0), Math.min(Math.max(y0, y1, y2), height)];
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) {
      const x = column + 0.5 - x0;
      const y = row + 0.5 - y0;
      const second = (x * (y2 - y0) - y * (x2 - x0)) / area;
      const third = (y * (x1 - x0) - x * (y1 - y0)) / area;
      if (!(second >= -OVERLAP && third >= -OVERLAP && second + third <= 1 + OVERLAP)) continue;
      const place = places[0] + second * (places[1] - places[0]) + third * (places[2] - places[0]);
      const colour = colours[Math.round(Math.min(colours.length - 1, Math.max(0, place))) || 0];
      const at = 4 * (row * width + column);
      data[at] = colour[0];
      data[at + 1] = colour[1];
      data[at + 2] = colour[2];
      data[at + 3] = 255;
    }
  }
}

function drawMark(pen, { name, figure, toward, critical, inside }, [x, y]) {
  if (critical || !inside) {
    Object.assign(pen, { fillStyle: INK, textAlign: toward[0] > 0 ? "left" : "right", font: `${critical ? "bold " : ""}13px system-ui, sans-serif` });
    const lines = [name + (critical ? ", governs" : ""), figure];
    const needed = 4 + Math.max(...lines.map((line) => pen.measureText(line).width)); // to stay on a narrow screen
    const aside = x + toward[0] * (inside ? 50 : 45);
    const end = [toward[0] > 0 ? Math.min(aside, pen.canvas.clientWidth - needed) : Math.max(aside, needed), Math.max(y - toward[1] * (inside ? 85 : 24), 30)];
    stroke(pen, [[x, y], end], INK);
    const top = end[1] + (toward[1] > 0 ? -17 : 13);
    lines.forEach((line, n) => pen.fillText(line, end[0] + 3 * toward[0], top + 15 * n));
  }
  pen.beginPath();
  pen.arc(x, y, critical ? 6 : 3.5, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: INK, strokeStyle: "white" });
  pen.fill();
  pen.stroke();
}

function drawBar(pen, { ticks, shades }, left, top, width) {
  shades.forEach((shade, place) => {
    pen.fillStyle = shade;
    pen.fillRect(left + (place * width) / shades.length, top, width / shades.length + 1, 12);
  });
  Object.assign(pen, { fillStyle: INK, textAlign: "center", font: "13px system-ui, sans-serif" });
  ticks.forEach((tick, place) => pen.fillText(tick, left + (place * width) / (ticks.length - 1), top + 27));
}
