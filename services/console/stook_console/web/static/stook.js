// Every page works without this. It keeps progress fresh, tries rules as they are changed, and asks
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

// A form with data-live is sent after each change, and each element with data-result is replaced by
// its namesake in the reply. From the change until then, the results are marked as out of date.
const live = document.querySelector("form[data-live]");
const SIGNED_OUT = "You are signed out. Sign in again in another tab, and your changes here are kept.";
let typing, latest = 0, failure = "", unsaved = Boolean(document.querySelector("[data-unsaved]"));

function mark(state, message = "") {
  document.body.dataset.results = state;
  document.getElementById("live-status").textContent = message;
  document.getElementById("live-retry").hidden = state !== "failed";
}

async function ask(address, options) {
  const response = await fetch(address, { ...options, signal: AbortSignal.timeout(90_000) });
  return { response, page: await parse(response) };
}

// Gives the page for the form as it stands, or else the reason why there is none.
async function send() {
  try {
    if (failure === SIGNED_OUT) {
      // A new session has a new token.
      const token = (await ask("/account")).page.querySelector(".who [name=csrf]");
      if (token) document.querySelectorAll("[name=csrf]").forEach((each) => (each.value = token.value));
    }
    const body = new URLSearchParams(new FormData(live));
    const { response, page } = await ask(live.getAttribute("action"), { method: "POST", body });
    if (response.redirected) return SIGNED_OUT;
    if (page.querySelector("[data-result]")) return page;
    const reason = page.querySelector("[role=alert]")?.textContent ?? "Stook did not answer.";
    return reason.includes("form has expired") ? SIGNED_OUT : reason;
  } catch {
    return "Stook did not answer.";
  }
}

function refresh(delay) {
  const turn = ++latest;
  mark("waiting", "Checking…");
  clearTimeout(typing);
  typing = setTimeout(async () => {
    const page = await send();
    if (turn !== latest) return;
    failure = typeof page === "string" ? page : "";
    if (failure) return mark("failed", `Your last change has not been checked. ${failure}`);
    document.querySelectorAll("[data-result]").forEach((each) => swap(each, page));
    mark("current");
  }, delay);
}

// A choice in the last menu of a list brings another menu.
function extend(menu) {
  if (!menu.matches("[data-another]") || !menu.value) return;
  const another = menu.cloneNode(true);
  another.value = "";
  menu.removeAttribute("data-another");
  menu.options[0].textContent = "Nothing";
  menu.after(another);
}

if (live) {
  document.addEventListener("input", ({ target }) => {
    if (target.form !== live || target.closest("[data-still]")) return;
    if (target.closest("[data-edits]")) document.body.dataset.edited = unsaved = true;
    extend(target);
    refresh(target.tagName === "SELECT" ? 150 : 500);
  });
  document.getElementById("live-retry").addEventListener("click", () => refresh(0));
  // After Back, a browser puts what was typed into a page that was drawn without it.
  const cameBack = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
  addEventListener("pageshow", () => cameBack && refresh(0));
}
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

document.addEventListener("submit", (event) => {
  const { target, submitter } = event;
  if (target === live && (failure === SIGNED_OUT || submitter?.matches("[data-in-place]"))) {
    event.preventDefault();
    if (submitter?.name === "show") live.elements.record.value = submitter.value;
    return refresh(0);
  }
  const question = submitter?.dataset.confirm;
  if (question && !confirm(question)) return event.preventDefault();
  if (target === live) unsaved = false;
  submitter?.classList.add("busy");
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
