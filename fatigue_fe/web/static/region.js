// The offsets and gaps that still give the required life, with this seam as a dot.

import { element, note, shape } from "./elements.js";

const [WIDTH, HEIGHT, MARGIN] = [440, 230, 26];

// The place of a value on an axis through the middle, and a round value near its end to mark.
function axis(values, middle, half) {
  const reach = 1.08 * Math.max(0.1, ...values.map(Math.abs));
  const decade = 10 ** Math.floor(Math.log10(reach));
  const mark = Number(([5, 2, 1].find((factor) => factor * decade < reach) * decade).toPrecision(2));
  return { mark, at: (value) => middle + (value / reach) * half };
}

function chart(envelope, drawing, seam) {
  const [across, up] = [[0, WIDTH / 2, WIDTH / 2 - MARGIN], [1, HEIGHT / 2, MARGIN - HEIGHT / 2]].map(([n, middle, half]) => axis([...envelope, seam].map((point) => point[n]), middle, half));
  const placed = ([offset, gap]) => [across.at(offset), up.at(gap)];
  const outline = (kind, corners) => shape("polygon", { class: kind, points: corners.map(placed).join(" ") });
  const text = (x, y, words, anchor, kind = false) => shape("text", { x, y, "text-anchor": anchor, class: kind }, words);
  const [[x, y], [cx, cy]] = [placed([0, 0]), placed(seam)];
  const ticks = [-1, 1].flatMap((sign) => {
    const [along, high] = [across.at(sign * across.mark), up.at(sign * up.mark)];
    return [shape("path", { class: "axis", d: `M${along} ${y - 4}v8M${x - 4} ${high}h8` }), text(along, y + 16, across.mark, "middle"), text(x - 7, high + 4, up.mark, "end")];
  });
  return shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The offsets and gaps that pass, and this seam among them" },
    outline("allowed", envelope),
    shape("path", { class: "axis", d: `M4 ${y}H${WIDTH - 4}M${x} 16V${HEIGHT - 16}` }),
    ...(drawing ? [outline("drawing", [[1, 1], [1, -1], [-1, -1], [-1, 1]].map(([one, other]) => [one * drawing[0], other * drawing[1]]))] : []),
    ...ticks,
    text(4, y - 7, "left higher", "start"),
    text(WIDTH - 4, y - 7, "right higher", "end"),
    text(x, 12, "seam high", "middle"),
    text(x, HEIGHT - 3, "seam low", "middle"),
    shape("circle", { class: "seam", cx, cy, r: 6 }),
  );
}

export function drawRegion({ envelope, drawing, sentence, notes }, seam) {
  const legend = note("Offset across and gap upward, in mm. The shaded region passes, and the dot is this seam.");
  const limits = sentence ? [element("p", {}, "For the drawing: ", element("b", {}, sentence.replace(/^./, (letter) => letter.toLowerCase())))] : [];
  return [...(envelope.length ? [chart(envelope, drawing, seam), legend] : []), ...limits, ...notes.map(note)];
}
