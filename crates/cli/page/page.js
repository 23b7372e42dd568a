// Sends the form to chipload, and shows the reply. Whatever a user wrote goes into the page as text only.
import { SpeedFeedMap } from "./map.js";

/**
 * @typedef {{job: string, units: string, fields: Record<string, string>}} Form
 * @typedef {{severity: string, message: string}} Diagnostic
 * @typedef {{name: string, bytes: string}} Upload Each character is one byte.
 * @typedef {{title: string, text: string, charts: string[], diagnostics: Diagnostic[], download?: Upload}} Shown
 * @typedef {{job: string, summary: string, figures: string[][], life_min: number[], point: number[], map: string, calibrated: boolean,
 *   has_dynamics: boolean, limits: {name: string, text: string, share: number}[], diagnostics: Diagnostic[]}} Answer
 * @typedef {{form?: Form, shown?: Shown, refused?: string, answer?: Answer, error?: string}} Reply
 */

const MOST_FILE_BYTES = 8 << 20;
/** The decades of life that the scale spans. */
const DECADES = 4;

/** @param {string} id */
const part = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @param {string} name */
const field = (name) => /** @type {HTMLInputElement} */ (document.querySelector(`[name=${name}]`));
const fields = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...document.querySelectorAll("input[name], select[name]")]);

/** The job under the fields, and the units that they are in. */
let base = { job: "", units: "metric" };
let jobToSave = "";
/** @type {Upload | undefined} */
let download;
/** @type {(object | string)[]} */
const actions = [];
let isBusy = false;
let isStale = false;

/**
 * @param {string} tag
 * @param {...(Node | string)} children
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {string} text */
const sentence = (text) => text.replace(/^[a-z]+ /, (word) => word[0].toUpperCase() + word.slice(1));

/**
 * @param {string} id
 * @param {string} [message]
 */
function say(id, message) {
  Object.assign(part(id), { textContent: sentence(message ?? ""), hidden: !message });
}

/** @param {Diagnostic} said */
const listItem = ({ severity, message }) => Object.assign(element("li", severity === "danger" ? `DANGER: ${message}` : sentence(message)), { className: severity });

/** @param {Form} form */
function showForm(form) {
  base = { job: form.job, units: form.units };
  part("units").value = form.units;
  for (const input of fields) {
    const value = form.fields[input.name] ?? (input.name === "strategy" ? "side" : "");
    if (input instanceof HTMLSelectElement && ![...input.options].some((option) => option.value === value)) {
      input.add(new Option(value));
    }
    input.value = value;
  }
  document.querySelectorAll("[data-inch]").forEach((unit) => (unit.textContent = unit.getAttribute(`data-${form.units}`)));
}

/** @param {Answer} answer */
function showAnswer(answer) {
  part("figures").replaceChildren(...answer.figures.map(([name, value, remark]) => element("div", element("dt", name), element("dd", value), element("dd", remark))));
  part("summary").textContent = answer.summary;
  part("diagnostics").replaceChildren(...answer.diagnostics.map(listItem));
  const meter = (/** @type {number} */ share) => Object.assign(element("meter"), { value: share / 1.25, low: 0.81, high: 0.82, optimum: 0, title: `${Math.round(100 * share)} % used` });
  part("limits").replaceChildren(...answer.limits.map(({ name, text, share }) => element("tr", element("th", name), element("td", text), element("td", meter(share)))));
  const [low, estimate, high] = answer.life_min.map((life) => (100 * Math.log10(life)) / DECADES);
  Object.assign(part("interval").style, { left: `${low}%`, width: `${high - low}%` });
  part("estimate").style.left = `${estimate}%`;
  map.show(answer.map, isStale && field("vc").value ? map.point : answer.point);
}

/** @param {Shown} shown */
function showResult(shown) {
  part("shown-title").textContent = shown.title;
  part("shown-text").textContent = shown.text;
  part("shown-diagnostics").replaceChildren(...shown.diagnostics.map(listItem));
  const picture = (/** @type {string} */ svg) => Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: /aria-label="([^"]*)/.exec(svg)?.[1] });
  part("charts").replaceChildren(...shown.charts.map(picture));
  download = shown.download;
  part("download").hidden = !download;
}

/** @param {Reply} reply */
function show({ form, shown, refused, answer, error }) {
  if (form) showForm(form);
  say("refused", refused);
  say("error", error);
  // An answer to an earlier input must not stay in view.
  part("answer").hidden = part("save").disabled = !answer;
  part("shown").hidden = !shown;
  part("reset").hidden = !field("vc").value && !field("fz").value;
  part("forget-tests").hidden = !/^calibration\b/m.test(base.job);
  part("lobes").hidden = part("forget-tap").hidden = !/^\[?dynamics\b/m.test(base.job);
  jobToSave = answer?.job ?? "";
  if (answer) showAnswer(answer);
  if (shown) showResult(shown);
}

/**
 * One request is under way at a time. Changes that are made meanwhile go with the next.
 * @param {object | string} [action]
 */
async function ask(action) {
  if (action) actions.push(action);
  isStale = true;
  if (isBusy) return;
  isBusy = document.body.classList.toggle("busy", true);
  while (isStale || actions.length) {
    isStale = false;
    const form = { ...base, fields: Object.fromEntries(fields.map((input) => [input.name, input.value])) };
    try {
      const response = await fetch("answer", { method: "POST", body: JSON.stringify({ form, action: actions.shift() }) });
      show(response.ok ? await response.json() : { error: await response.text() });
    } catch {
      show({ error: "There is no reply. Is `chipload serve` still running?" });
    }
  }
  isBusy = document.body.classList.toggle("busy", false);
  part("units").value = base.units;
}

/** @param {File} [file] */
async function openFile(file) {
  if (!file) return;
  if (file.size > MOST_FILE_BYTES) return say("refused", "The page takes files of at most 8 MiB. Use the command line.");
  const bytes = Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join("");
  await ask({ open: { name: file.name, bytes } });
  if (!part("shown").hidden) part("shown").scrollIntoView();
}

/**
 * @param {string} name
 * @param {BlobPart} contents
 */
function save(name, contents) {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

/** @param {string[]} names */
const clear = (names) => names.forEach((name) => (field(name).value = ""));

const map = new SpeedFeedMap(part("map"), (point) => {
  [field("vc").value, field("fz").value] = point.map((value) => String(Number(value.toPrecision(3))));
  ask();
});

for (const input of fields) {
  input.addEventListener("input", () => {
    // A user's own point belongs to one tool in one material.
    if (["material", "diameter", "teeth", "strategy"].includes(input.name)) clear(["vc", "fz"]);
    if (input.name === "strategy") clear(["ap", "ae"]);
    ask();
  });
}

/** @type {Record<string, () => unknown>} */
const buttons = {
  open: () => part("file").click(),
  save: () => save("job.toml", jobToSave),
  download: () => download && save(download.name, Uint8Array.from(download.bytes, (byte) => byte.charCodeAt(0))),
  reset: () => ask(void clear(["vc", "fz"])),
  calibrate: () => ask({ tests: part("tests").value }),
  lobes: () => ask("lobes"),
  "forget-tests": () => ask({ forget: "calibration" }),
  "forget-tap": () => ask({ forget: "dynamics" }),
};
Object.entries(buttons).forEach(([id, press]) => part(id).addEventListener("click", press));
part("form").addEventListener("submit", (event) => event.preventDefault());
part("units").addEventListener("change", () => ask({ units: part("units").value }));
part("tests").addEventListener("input", (event) => event instanceof InputEvent && event.inputType === "insertFromPaste" && buttons.calibrate());
part("file").addEventListener("change", () => openFile(part("file").files?.[0]).then(() => (part("file").value = "")));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  openFile(event.dataTransfer?.files[0]);
});

/** @type {Record<string, string[][]>} */
const choices = await (await fetch("choices")).json();
for (const [name, cards] of Object.entries(choices)) {
  field(name).append(...cards.map(([card, label]) => new Option(label, card)));
}
showForm({ ...base, fields: {} });
await ask();
