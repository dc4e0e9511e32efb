// What the workbench's pages share: decisions, live refresh after a recomputation, job progress.
"use strict";
(() => {
  const one = (selector, within = document) => within.querySelector(selector);
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const option = ([value, text]) => new Option(text, value);

  // After a lost connection or login, the next poll tries again.
  async function ask(url) {
    try {
      return await (await fetch(url)).json();
    } catch {
      return null;
    }
  }

  function decide(button) {
    const dialog = one("#decision");
    const form = one("form", dialog);
    const { decision, kind = "earthquake", row, aspects = "", title } = { ...button.closest("td")?.dataset, ...button.dataset };
    const reasons = JSON.parse(one("#reasons").textContent);
    const offered = { exclude: kind === "earthquake" ? reasons.earthquake : reasons.evidence, pin: reasons.pin }[decision];
    const fields = form.elements;
    Object.assign(fields.row, { value: row, disabled: !row });
    [fields.decision.value, fields.kind.value, fields.note.value] = [decision, kind, ""];
    fields.aspect.replaceChildren(...aspects.split(" ").map((name) => option([name, name === "mw" ? "Mw" : name])));
    fields.aspect.parentNode.hidden = fields.aspect.length < 2;
    fields.reason.replaceChildren(option(["", "Choose…"]), ...Object.entries(offered ?? {}).map(option));
    fields.reason.disabled = fields.reason.parentNode.hidden = !offered;
    fields.note.required = false;
    fields.reason.onchange = () => (fields.note.required = fields.reason.value === "other");
    one("h2", dialog).textContent = title;
    if (title) dialog.showModal();
    else form.requestSubmit();
  }

  async function refresh(banner) {
    const response = await fetch(location.href);
    if (!response.ok || response.redirected) return location.reload();
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const part of document.querySelectorAll("[data-live]")) {
      const typed = [...part.querySelectorAll("input[type=text]")].some((input) => input.value);
      if (typed || one(":checked, details[open]", part)) continue; // the curator is using it
      part.replaceWith(fresh.getElementById(part.id) ?? part);
    }
    const now = one(".qb-recomputing", fresh);
    [banner.dataset.stamp, banner.hidden] = [now.dataset.stamp, now.hidden];
    one(".qb-map")?.dispatchEvent(new Event("qb:reload"));
    document.dispatchEvent(new Event("qb:refreshed"));
  }

  async function watch(banner) {
    let wake = () => {};
    document.addEventListener("qb:saved", () => {
      banner.hidden = false;
      wake();
    });
    for (let waits = 0; ; waits = banner.hidden ? 0 : waits + 1) {
      const ms = banner.hidden ? 5000 : Math.min(200 * (waits + 1), 2000);
      await Promise.race([pause(ms), new Promise((resolve) => (wake = resolve))]);
      const state = document.hidden ? null : await ask(banner.dataset.state);
      if (state?.pending) {
        banner.hidden = false;
        banner.textContent = waits > 15 ? "Saved, and waiting for a worker to recompute…" : "Recomputing…";
      } else if (state && (!banner.hidden || state.stamp !== banner.dataset.stamp)) {
        await refresh(banner).catch(() => {});
      }
    }
  }

  // Redraws only the parts that differ, so that a button does not move under the pointer.
  async function redraw(selector) {
    const response = await fetch(location.href).catch(() => null);
    if (!response?.ok || response.redirected) return false;
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html").querySelectorAll(selector);
    const shown = document.querySelectorAll(selector);
    if (fresh.length !== shown.length) location.reload();
    else shown.forEach((part, n) => part.isEqualNode(fresh[n]) || part.replaceWith(fresh[n]));
    return true;
  }

  async function follow(job) {
    for (let drawn; ; await pause(400)) {
      const state = await ask(job.dataset.job);
      if (state?.finished) return location.reload();
      one("[role=status]", job).textContent = state ? `${state.percent}%, ${state.status}` : "no answer";
      if (!state) continue;
      one("progress", job).value = state.percent;
      const news = `${state.log_lines} ${state.waiting}`;
      if (news !== drawn && (await redraw("[data-job-part]"))) drawn = news;
    }
  }

  async function followList() {
    while (one("[data-unfinished-job]")) {
      await pause(1500);
      if (!document.hidden) await redraw("#result_list tbody :is(th, td)");
    }
  }

  document.addEventListener("click", ({ target }) => {
    if (target.dataset.decision) decide(target);
    if ("close" in target.dataset) target.closest("dialog").close();
    if (target.name === "decision" && target.form.elements.reason) {
      // Checked in the browser, because an error from the server would clear the ticks.
      const { reason, note } = target.form.elements;
      reason.required = target.value === "exclude";
      note.required = reason.required && reason.value === "other";
    }
    if (target.dataset.ticks) {
      for (const box of document.getElementsByName(target.dataset.ticks)) box.checked = target.checked;
    }
    if (target.hash?.startsWith("#record-")) one(target.hash).open = true;
  });
  // Logging in again, in another tab, changes the token. What is typed here can then still be saved.
  document.addEventListener("formdata", ({ formData }) => {
    const token = document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];
    if (token && formData.has("csrfmiddlewaretoken")) formData.set("csrfmiddlewaretoken", token);
  });
  // Enter in the note must not press the first button, which would exclude.
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input[name=note]")) event.preventDefault();
  });
  document.addEventListener("click", ({ target }) => {
    if (!target.closest(".qb-account")) one(".qb-account")?.removeAttribute("open");
  });
  one(".qb-account")?.addEventListener("keydown", ({ key, currentTarget: menu }) => {
    if (key !== "Escape") return;
    menu.open = false;
    one("summary", menu).focus();
  });
  // The admin's own widgets for users and groups lack these names. It makes some of them on load.
  addEventListener("load", () => setTimeout(() => {
    for (const icon of document.querySelectorAll(".help-tooltip")) icon.role = "img";
    for (const input of document.querySelectorAll(".datetime input")) {
      input.ariaLabel = `${one("label, legend", input.closest(".form-row")).textContent} ${input.matches(".vDateField") ? "date" : "time"}`;
    }
  }));
  if (one(".qb-recomputing")) watch(one(".qb-recomputing"));
  if (one("[data-job]")) follow(one("[data-job]"));
  followList();
})();
