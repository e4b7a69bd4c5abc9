// The cards of a survey's sheet and of a scan, and what the server is told of each.

import { box, row, select } from "./controls.js";
import { button, chooseFile, element, note, tag } from "./elements.js";
import { description, send } from "./server.js";

const { limits, meanings } = description;
const Z_IS = [["", "Found from the weld"], ["height", "Heights"], ["distance", "Distances to the sensor"]];

export class Uploads {
  // `onChange` rebuilds the form and asks again, and `guarded` shows what an action throws.
  constructor(entries, onChange, guarded) {
    Object.assign(this, { entries, onChange });
    this.take = guarded(async (tab, file) => {
      const { name } = await send("tables", file);
      const common = { name, shown: file.name };
      if (tab === "survey") entries.state.sheet = { ...common, chosen: {}, columns: [], keys: [], count: null, before: entries.state.sheet };
      else entries.state.scan = { ...common, across: "", along: "", zIs: "" };
      entries.switchTab(tab);
      onChange();
    });
  }

  // A corrected sheet with the same headings gets the answers that its forerunner got. Tells whether there were any.
  answerAsBefore(columns) {
    const { sheet } = this.entries.state;
    const { before } = sheet;
    const headings = (list) => JSON.stringify(list.map(({ heading }) => heading));
    delete sheet.before;
    if (!before || headings(before.columns) !== headings(columns)) return false;
    sheet.chosen = before.chosen;
    return Object.keys(sheet.chosen).length > 0;
  }

  // What the routes of the open tab need beside the case.
  get query() {
    const { tab, sheet, scan } = this.entries.state;
    if (tab === "survey" && sheet) {
      return new URLSearchParams([["table", sheet.name], ...Object.entries(sheet.chosen).flatMap(([heading, meaning]) => [["heading", heading], ["meaning", meaning]])]);
    }
    return tab === "scan" && scan ? new URLSearchParams([["table", scan.name], ["pitch", scan.across], ["pitch", scan.along], ["z_is", scan.zIs]]) : "";
  }

  fileRows(tab, file, what, more = "") {
    const choose = button(file ? "Choose another" : `Choose ${what}`, () => chooseFile((chosen) => this.take(tab, chosen)), { id: `choose-${tab}`, class: file ? "link" : "main" });
    return [...(file ? [element("p", { class: "file" }, element("b", {}, file.shown), element("span", {}, more))] : []), choose];
  }

  sheetCards() {
    const { sheet } = this.entries.state;
    const empty = element("a", { href: "survey.xlsx", download: "survey.xlsx", class: "link" }, "Download an empty sheet");
    const count = sheet?.count ? `${sheet.count} seam${sheet.count > 1 ? "s" : ""}` : "";
    const help = note(`A workbook or a CSV file, with a row for each of up to ${limits.survey_rows} seams. Your own headings will do.`);
    const cards = [{ id: "sheet", title: "Your sheet", rows: [...this.fileRows("survey", sheet, "your sheet", count), empty, ...(sheet ? [] : [help])] }];
    if (!sheet?.columns.length) return cards;
    const rule = note("No seam is accepted until you have answered for every column that we cannot place.");
    return [...cards, { id: "columns", title: "What its columns are", rows: [...sheet.columns.map((column, place) => this.columnRow(column, place)), rule] }];
  }

  columnRow({ heading, meaning, name }, place) {
    const { chosen } = this.entries.state.sheet;
    const [current, id] = [chosen[heading] ?? meaning, `column-${place}`];
    const choices = [...(current ? [] : [["", "Choose…"]]), ...(name ? [[meaning, name]] : []), ["label", "A label, not a measure"], ...meanings];
    const mark = heading in chosen ? [tag("you chose", "plain")] : current ? [] : [tag("what is it?", "fail")];
    return row([`${heading} `, ...mark], id, select(id, choices, current, (value) => ((chosen[heading] = value), this.onChange())));
  }

  scanCard() {
    const { scan } = this.entries.state;
    const rows = this.fileRows("scan", scan, "a scan");
    const pitch = (way) => box(way, scan[way], "mm", (text) => ((scan[way] = text), this.onChange()), { inputmode: "decimal", "aria-label": `Pitch ${way}` });
    if (!scan) rows.push(note(`The top face of a butt or girth weld, in mm, with 15 mm of each plate: columns of x and z, a cloud of x, y and z, or a scanner's own file. Up to ${limits.table_megabytes} MB.`));
    else rows.push(row("The readings are", "z-is", select("z-is", Z_IS, scan.zIs, (value) => ((scan.zIs = value), this.onChange()))),
      row("Pitch across, along", "across", pitch("across"), pitch("along")), note("Only a bare matrix of heights needs a pitch."));
    return { id: "scan", title: "Your scan", rows };
  }
}
