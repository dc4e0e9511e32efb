// What the parts of the felt reports' screen share.

export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const counted = (count, thing) => `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

export function kmBetween([north, east], [otherNorth, otherEast]) {
  const radians = Math.PI / 180;
  const half = (degrees) => Math.sin((degrees * radians) / 2) ** 2;
  const across = Math.cos(north * radians) * Math.cos(otherNorth * radians) * half(east - otherEast);
  return 2 * 6371 * Math.asin(Math.min(1, Math.sqrt(half(north - otherNorth) + across)));
}

// The server's answer, or { error }.
export async function post(url, fields) {
  const body = new URLSearchParams(fields);
  const { form, name } = document.querySelector("[name=csrfmiddlewaretoken]");
  body.set(name, new FormData(form).get(name)); // workbench.js puts the present token there
  try {
    return await (await fetch(url, { method: "POST", body })).json();
  } catch {
    return { error: "The server gave no answer. Your changes are still here. If you were logged out, log in from another tab and try again." };
  }
}
