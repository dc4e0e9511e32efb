// An earthquake's felt reports. Edits are tried at once and change nothing; Save sends them.
import { QuakebookMap } from "./map.js";
import { post } from "./reports/common.js";
import { Grid } from "./reports/grid.js";

const form = document.querySelector("#points");
const fields = form.elements;
const trial = form.querySelector(".qb-trial");
const map = QuakebookMap.on(form.querySelector(".qb-map"));
const grid = new Grid(form.querySelector(".qb-grid"), map, form.querySelector(".qb-decay"));
const { rows } = grid;
const SETTINGS = ["relation", "method"];
let saved = { points: [], relation: "", method: "" };
let [trials, loads, tried, isSaving] = [0, 0, "", false];

const changedSettings = () => SETTINGS.filter((name) => fields[name].value !== saved[name]);
const isChanged = () => changedSettings().length > 0 || rows.all.some((row) => rows.isChanged(row));

function proposal() {
  const edited = rows.all.filter((row) => row.saved && rows.isChanged(row));
  return JSON.stringify({
    points: edited.map((row) => ({ ...rows.changesOf(row), id: row.id, version: row.overwrites ?? row.saved.version, placed_by: row.placed_by })),
    new_points: rows.all.filter((row) => !row.saved).map((row) => rows.asText(row)),
    ...Object.fromEntries(changedSettings().map((name) => [name, fields[name].value])),
    version: saved.version,
  });
}

function say(text, isBad) {
  trial.hidden = false;
  trial.classList.toggle("bad", Boolean(isBad));
  trial.querySelector("[role=status]").textContent = text;
}

function showResult(curve, features = []) {
  grid.curve = curve;
  grid.refresh();
  map.element.dispatchEvent(new CustomEvent("qb:add", { detail: features }));
}

async function get(url) {
  const response = await fetch(url).catch(() => null);
  return response?.ok && !response.redirected ? response.json() : null;
}

async function load({ overEdits = false } = {}) {
  const mine = ++loads;
  const table = await get(form.dataset.table);
  if (!table) return grid.say("The reports could not be loaded. Reload the page.");
  if (overEdits || (mine === loads && !isChanged())) {
    saved = table;
    discard();
  }
  get(form.dataset.effects).then((effects) => {
    if (!effects || mine !== loads) return;
    grid.effects = effects;
    grid.refresh();
  });
}

function discard() {
  for (const name of SETTINGS) fields[name].value = saved[name];
  [rows.scale, grid.curve] = [saved.scale, saved.curve];
  grid.load(saved.points);
  endTrial();
}

function endTrial() {
  [trials, tried, trial.hidden] = [trials + 1, "", true];
  showResult(saved.curve);
}

async function tryOut() {
  if (isSaving) return;
  if (!isChanged()) return trial.hidden || endTrial();
  if (tried === proposal()) return;
  const mine = ++trials;
  tried = proposal();
  say("Computing…");
  const { error, text, curve, features } = await post(form.dataset.try, { proposal: tried });
  if (mine !== trials) return;
  say(error ?? text, error);
  showResult(curve ?? saved.curve, features);
}

async function save() {
  if (isSaving || !fields.save) return;
  grid.addEntry();
  if (!isChanged()) return;
  [isSaving, trials] = [true, trials + 1];
  say("Saving…");
  const unchecked = await rows.checked();
  form.inert = true; // an edit made now would be lost
  const focused = document.activeElement;
  tried = proposal();
  const { error, conflict } = unchecked ? { error: unchecked }
    : await post(form.dataset.save, { proposal: tried, reason: fields.reason.value, note: fields.note.value });
  // The curator has been told of the conflict, so saving again overwrites the other edit.
  if (conflict?.point) rows.all.find(({ id }) => id === conflict.point).overwrites = conflict.version;
  else if (conflict) saved.version = conflict.version;
  if (!error) {
    fields.note.value = "";
    await load({ overEdits: true });
    grid.say("Saved.");
    document.dispatchEvent(new Event("qb:saved"));
  }
  [form.inert, isSaving] = [false, false];
  if (error) say(error, true);
  if (!error || !grid.showFault()) (focused.checkVisibility() ? focused : grid.part("find")).focus({ preventScroll: true });
}

rows.addEventListener("edited", () => {
  if (fields.reason) fields.reason.hidden = !rows.all.some((row) => row.saved && !row.saved.excluded && !row.used);
  if (trial.hidden && isChanged()) say("Computing…");
});
rows.addEventListener("checked", tryOut);
rows.epicenter = () => {
  const { latitude, longitude } = saved.curve ?? form.dataset;
  return latitude == null ? [] : [{ latitude: String(latitude), longitude: String(longitude) }];
};
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
fields.save?.addEventListener("click", save);
fields.discard.addEventListener("click", () => {
  discard();
  load(); // what others saved was held back while there were edits
});
for (const name of SETTINGS) fields[name].addEventListener("change", tryOut);
document.addEventListener("qb:refreshed", () => load());
addEventListener("beforeunload", (event) => (isChanged() || grid.isTyping) && event.preventDefault());

await Promise.all([map.load(form.dataset.map, { fit: true }), load()]);
if (grid.places.length) map.fit([...grid.places, ...(saved.curve ? [saved.curve] : [])]);
