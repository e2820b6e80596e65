// Every page works without this. It keeps progress fresh, tries rules as they are typed, and asks
// before what is hard to undo.
"use strict";

const parse = async (response) =>
  new DOMParser().parseFromString(await response.text(), "text/html");

function swap(element, page) {
  const fresh = page.getElementById(element.id);
  if (!fresh) return element.dataset.poll === "" && location.reload();
  const focused = element.contains(document.activeElement) && document.activeElement.textContent;
  element.replaceWith(fresh);
  [...fresh.querySelectorAll("a, button")].find((each) => each.textContent === focused)?.focus();
}

// An element with data-poll is replaced by its namesake at that address, until that has none.
async function poll() {
  for (const element of document.hidden ? [] : document.querySelectorAll("[data-poll]")) {
    try {
      swap(element, await parse(await fetch(element.dataset.poll || location.href)));
    } catch {
      // The server is away for now.
    }
  }
  setTimeout(poll, 800);
}
setTimeout(poll, 400);

let typing, latest = 0, unsaved = Boolean(document.querySelector("[data-unsaved]"));
document.addEventListener("input", ({ target }) => {
  const form = target.form;
  if (!form?.dataset.live) return;
  unsaved ||= target.tagName === "TEXTAREA";
  clearTimeout(typing);
  typing = setTimeout(async () => {
    const turn = ++latest;
    const body = new URLSearchParams(new FormData(form));
    const page = await parse(await fetch(form.getAttribute("action"), { method: "POST", body }));
    if (turn === latest) swap(document.getElementById(form.dataset.live), page);
  }, 500);
});
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) return event.preventDefault();
  if (event.target.dataset.live) unsaved = false;
  event.submitter?.classList.add("busy");
});
addEventListener("pageshow", () =>
  document.querySelectorAll(".busy").forEach((each) => each.classList.remove("busy")),
);

// A file may be dropped anywhere on its form.
for (const input of document.querySelectorAll("form.card [type=file]")) {
  for (const kind of ["dragover", "dragleave", "drop"]) {
    input.form.addEventListener(kind, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      input.form.classList.toggle("dropping", kind === "dragover");
      if (kind !== "drop") return;
      const first = new DataTransfer();
      first.items.add(event.dataTransfer.files[0]);
      input.files = first.files;
    });
  }
}

// A thumbnail that does not load gives way to its placeholder.
document.addEventListener("error", ({ target }) => target.matches?.(".thumb img") && target.remove(), true);
for (const image of document.querySelectorAll(".thumb img")) {
  if (image.complete && !image.naturalWidth && image.currentSrc) image.remove();
}
