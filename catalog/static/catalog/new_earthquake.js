// The form for a new earthquake: its reports, its epicenter on the map, and warnings of duplicates.
import { QuakebookMap } from "./map.js";
import { make, post } from "./reports/common.js";
import { Grid } from "./reports/grid.js";
import { offerTowns } from "./reports/towns.js";

const form = document.querySelector("#new-earthquake");
const fields = form.elements;
const map = QuakebookMap.on(form.querySelector(".qb-map"));
const grid = new Grid(form.querySelector(".qb-grid"), map);
const { rows } = grid;
const warning = form.querySelector("#duplicates");
const known = map.earthquakes();
let [asked, timer, isEdited, isSent] = [0, null, Boolean(form.querySelector(".errorlist, .qb-notice.bad")), false];

const writeReports = (listed) => (fields.reports.value = JSON.stringify(listed.map((row) => ({ ...rows.asText(row), scale: row.scale }))));

async function preview() {
  const mine = ++asked;
  writeReports(rows.all.filter((row) => row.position && !Object.keys(row.faults ?? {}).length));
  const { time, duplicates, epicenter, error } = await post(form.dataset.preview, new FormData(form));
  if (mine !== asked || error) return;
  form.querySelector("#saved-time").textContent = time;
  warning.hidden = !duplicates.length;
  warning.querySelector("ul").replaceChildren(...duplicates.map(({ url, label, text, reason }) => (
    make("li", {}, make("a", { href: url, target: "_blank" }, label), text && ` (${text})`, `. ${reason}.`)
  )));
  known.set(duplicates.map((each) => ({ ...each, id: each.url })));
  const properties = { role: "preferred", series: "preferred", label: "epicenter", text: fields.town.value };
  map.show({ features: epicenter ? [{ geometry: { type: "Point", coordinates: epicenter }, properties }] : [] });
}

function previewSoon() {
  clearTimeout(timer);
  timer = setTimeout(preview, 300);
}

function putEpicenter({ latitude, longitude }, town) {
  [fields.latitude.value, fields.longitude.value] = [latitude, longitude].map((degrees) => +degrees.toFixed(3));
  [fields.town.value, isEdited] = [town, true];
  rows.recheck();
}

async function submit(event) {
  event.preventDefault();
  if (isSent) return;
  isSent = true;
  grid.addEntry();
  // Sent to a server that is away, or after a logout, the form would be gone. So it is asked first.
  const error = (await rows.checked()) ?? (await post(form.dataset.preview, {})).error;
  if (error || grid.showFault()) {
    isSent = false;
    return grid.say(error ?? "Nothing is saved yet. Correct this report first.");
  }
  writeReports(rows.all);
  form.submit();
}

function restoreReports() {
  try {
    const listed = JSON.parse(fields.reports.value || "[]");
    grid.add(listed.map((cells) => ({ ...cells, follows: !cells.latitude && !cells.longitude })));
  } catch {
    grid.list();
  }
}

rows.scale = fields.scale.value;
rows.epicenter = () => [{ latitude: fields.latitude.value, longitude: fields.longitude.value }];
rows.addEventListener("checked", previewSoon);
offerTowns(fields.town, {
  url: grid.box.dataset.towns,
  question: () => ({ rows: [{ place: fields.town.value }], others: rows.others(new Set()).slice(0, -1) }),
  onChoose: (town) => {
    putEpicenter(town, town.title);
    map.fit([town, ...grid.places]);
  },
});
fields.pick.addEventListener("click", () => map.pick((place) => {
  if (place) putEpicenter(place, "");
  fields.pick.focus({ preventScroll: true });
}));
form.addEventListener("input", ({ target }) => {
  isEdited = true;
  // A town and coordinates must never disagree.
  if (target === fields.town) fields.latitude.value = fields.longitude.value = "";
  if (target === fields.latitude || target === fields.longitude) {
    fields.town.value = "";
    rows.recheck();
  }
  if (target === fields.scale) {
    rows.scale = target.value;
    for (const row of rows.all) rows.edit(row, "written", row.written);
  }
  if (target.name) previewSoon();
});
// Enter in a field would save half an earthquake.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.defaultPrevented) return;
  if (event.ctrlKey || event.metaKey) form.requestSubmit();
  else if (!event.target.matches("input, select")) return;
  event.preventDefault();
});
form.addEventListener("submit", submit);
addEventListener("pageshow", () => (isSent = false));
addEventListener("beforeunload", (event) => !isSent && (isEdited || rows.all.length) && event.preventDefault());
restoreReports();
form.querySelector("[aria-invalid=true]")?.focus();
