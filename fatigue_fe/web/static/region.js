// The misalignment that still gives the required life, with this joint as a dot.

import { note, shape } from "./elements.js";

const [WIDTH, LEFT, BOTTOM, MARGIN] = [560, 56, 44, 14];

// Round ticks that cover these values, and the place of a value between two ends.
function axis(values, start, end) {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const rough = (most - least || 1) / 6;
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const [first, last] = [Math.floor(least / step - 0.01), Math.ceil(most / step + 0.01)];
  const ticks = Array.from({ length: last - first + 1 }, (_, n) => Number(((first + n) * step).toPrecision(6)));
  return { ticks, at: (value) => start + ((value / step - first) / (last - first)) * (end - start) };
}

export function drawRegion({ envelope, limits, notes }, joint) {
  if (!envelope.length) return (notes.length ? notes : ["No misalignment gives the required life."]).map(note);
  const angleOnly = envelope.length === 2; // a plate that runs through has no offset
  const height = angleOnly ? 110 : 340;
  const floor = height - BOTTOM;
  const points = [...envelope, joint];
  const offsets = limits.flatMap(({ limit }) => [-limit, limit]);
  const across = axis(angleOnly ? points.map((point) => point.angle) : [...points.map((point) => point.eccentricity), ...offsets], LEFT, WIDTH - MARGIN);
  const up = angleOnly ? { ticks: [] } : axis(points.map((point) => point.angle), floor, MARGIN);
  const placed = (point) => (angleOnly ? [across.at(point.angle), floor / 2] : [across.at(point.eccentricity), up.at(point.angle)]);
  const [first, last] = envelope.map(placed);
  const corners = angleOnly ? [[first[0], MARGIN], [last[0], MARGIN], [last[0], floor - MARGIN], [first[0], floor - MARGIN]] : envelope.map(placed);
  const upright = (x, kind) => shape("line", { class: kind, x1: x, x2: x, y1: MARGIN, y2: floor });
  const text = (x, y, words, more = {}) => shape("text", { x, y, "text-anchor": "middle", ...more }, words);
  const [cx, cy] = placed(joint);
  const chart = shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": "The region of allowed misalignment" },
    ...across.ticks.flatMap((tick) => [upright(across.at(tick), "grid"), text(across.at(tick), floor + 17, tick)]),
    ...up.ticks.flatMap((tick) => [
      shape("line", { class: "grid", x1: LEFT, x2: WIDTH - MARGIN, y1: up.at(tick), y2: up.at(tick) }),
      text(LEFT - 6, up.at(tick) + 4, tick, { "text-anchor": "end" }),
    ]),
    shape("polygon", { class: "allowed", points: corners.join(" ") }),
    ...offsets.map((offset) => upright(across.at(offset), "limit")),
    shape("circle", { class: "joint", cx, cy, r: 7 }),
    text((LEFT + WIDTH) / 2, height - 6, angleOnly ? "Angle, degrees" : "Offset, mm"),
    text(-floor / 2, 14, angleOnly ? "" : "Angle, degrees", { transform: "rotate(-90)" }),
  );
  const rule = limits.map(({ name }) => ` The dashed lines are the limit for an ${name}.`).join("");
  return [chart, note(`The required life holds in the blue region. The dot is this joint.${rule}`), ...notes.map(note)];
}
