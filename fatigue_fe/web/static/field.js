// The joint to scale, with its stress field, its sites and a colour bar.

const INK = "#202020";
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
  const shade = (value) => {
    const share = (value - ticks[0]) / (ticks.at(-1) - ticks[0]);
    return shades[Math.round(Math.min(1, Math.max(0, share)) * (shades.length - 1))];
  };
  const points = picture.points.map(placed);
  for (const corners of picture.triangles) {
    fillTriangle(pen, corners.map((corner) => points[corner]), corners.map((corner) => picture.values[corner]), shade);
  }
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

// The stress is linear in each triangle, and so is a gradient that runs up its slope.
function fillTriangle(pen, corners, values, shade) {
  const [[x, y], [x1, y1], [x2, y2]] = corners;
  const [first, second, third] = values;
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const area = (x1 - x) * (y2 - y) - (x2 - x) * (y1 - y);
  let paint = shade(first);
  if (Math.abs(area) > 4 && shade(low) !== shade(high)) {
    const alongX = ((second - first) * (y2 - y) - (third - first) * (y1 - y)) / area;
    const alongY = ((third - first) * (x1 - x) - (second - first) * (x2 - x)) / area;
    const at = (value) => [x, y].map((start, n) => start + ((value - first) * [alongX, alongY][n]) / (alongX ** 2 + alongY ** 2));
    paint = pen.createLinearGradient(...at(low), ...at(high));
    for (const share of [0, 0.5, 1]) paint.addColorStop(share, shade(low + share * (high - low)));
  }
  pen.fillStyle = paint;
  stroke(pen, [...corners, corners[0]], paint); // hides the seams between triangles
  pen.fill();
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
