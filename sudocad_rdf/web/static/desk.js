// The service renders every view. This script swaps them in, and turns keys into clicks.

import { $, $$, OWN_PAGE, askWho, call, clearFailure, fetchPage, phrases, say, showWho, write } from "./calls.js";
import { board, boardKey, gestureOf, listen, remember, restore } from "./board.js";
import { cards, choose, chooseFirst, chosen, move, search } from "./choice.js";
import { acceptDrops, upload, watch } from "./jobs.js";

const here = () => $("[data-url]").dataset.url;
const acts = JSON.parse(sessionStorage.getItem("acts") ?? "[]"); // this tab's own, for undo
const keepActs = () => sessionStorage.setItem("acts", JSON.stringify(acts.slice(-500)));

// One thing at a time: a key pressed twice must not decide a name that nobody has seen.
async function alone(work) {
  if (document.body.ariaBusy) return;
  document.body.ariaBusy = "true";
  clearFailure();
  try {
    await work();
  } catch (error) {
    if (error.status === 409) await show(here(), false).catch(() => {});
    say(error.message, true);
  } finally {
    document.body.ariaBusy = null;
  }
}

async function show(url, isNew = true) {
  const page = await fetchPage(url);
  const original = $("#original")?.open, kept = remember(), before = here();
  $("main").replaceChildren(...$("main", page).children);
  $(".bar nav").replaceWith($(".bar nav", page));
  document.title = page.title;
  if (original && $("#original")) $("#original").open = true;
  if (here() !== before) $("main").scrollTo(0, 0);
  history[isNew ? "pushState" : "replaceState"](null, "", here());
  arrive(kept);
}

function arrive(kept) {
  const lang = document.documentElement.lang;
  for (const time of $$("time")) {
    time.textContent = new Date(time.dateTime).toLocaleString(lang, { dateStyle: "medium", timeStyle: "short" });
  }
  const other = new URL(here(), document.baseURI);
  other.searchParams.set("lang", $("#language").lang);
  $("#language").href = other;
  $(".queue [aria-current]")?.scrollIntoView({ block: "nearest" });
  chooseFirst();
  restore(kept);
  watch(() => show(here(), false));
  if ($("[data-following]")) catchUp($("[data-following]"));
}

// On a crowded name, the groups and the automatic links follow a decision a moment later.
async function catchUp(shown) {
  try {
    await call(`page/following?${new URLSearchParams({ q: shown.dataset.name, state: shown.dataset.following })}`);
  } catch (error) {
    return say(error.message, true);
  }
  const isQuiet = () => !document.body.ariaBusy && !$("dialog[open], .over[data-drop], .named input:focus");
  while (shown.isConnected && !isQuiet()) await new Promise((resolve) => setTimeout(resolve, 300));
  if (shown.isConnected) alone(() => show(here(), false));
}

async function save(url, fields) {
  const done = await write(url, fields);
  if (!done) return false;
  acts.push({ act: done.act, url: here() });
  keepActs();
  say(done.message);
  return true;
}

function perform(gesture) {
  if (!gesture) return;
  alone(async () => {
    if (!(await save(gesture.url, gesture.fields))) return;
    gesture.shown?.();
    await show(here(), false);
  });
}

async function decide(button) {
  const { at, seen } = $(".desk").dataset;
  const { verdict, post = "page/decide" } = button.dataset;
  const authority = button.matches("[data-needs-choice]") ? chosen().dataset.authority : "";
  if (!(await save(post, { at, seen, verdict, authority }))) return;
  await (verdict === "reject" ? show(here(), false) : show($("[data-next]").dataset.next));
}

function decideWorks(verdict) {
  perform({ url: "page/works", fields: { verdict, members: $$(".work input:checked").map((box) => box.value) } });
}

async function undo(button) {
  const own = button.dataset.undo ? acts.find(({ act }) => act === Number(button.dataset.undo)) : acts.at(-1);
  const { act, url } = button.dataset.undo ? { act: Number(button.dataset.undo), url: here() } : (own ?? {});
  if (!act) return say(phrases.nothing);
  const forget = () => own && acts.splice(acts.indexOf(own), 1) && keepActs();
  try {
    const done = await write("page/undo", { act });
    if (!done) return;
    say(done.message);
  } catch (error) {
    if (error.status === 400 || error.status === 409) forget();
    if (error.status === 409) await show(url);
    throw error;
  }
  forget();
  await show(url, url !== here());
}

async function send(files, job) {
  if (here() !== "files") await show("files");
  if (files.length > 1) throw new Error(phrases.oneFile);
  await upload(files[0], job);
  await show("files", false);
}

async function start(job) {
  await call(job, { method: "POST", headers: OWN_PAGE });
  await show(location.pathname, false);
}

async function unfold(link) {
  const before = new Set(cards().map((card) => card.dataset.authority));
  await show(link.href, false);
  choose(cards().find((card) => !before.has(card.dataset.authority)));
}

addEventListener("click", (event) => {
  const target = event.target.closest("a, button, [data-authority]");
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (target.matches("[data-to], [data-accept], [data-gesture]")) perform(gestureOf(target));
  else if (target.matches("[data-dismiss]")) perform({ url: "page/dismiss", fields: JSON.parse(target.dataset.dismiss) });
  else if (target.matches("[data-answer]")) perform({ url: "page/answer", fields: JSON.parse(target.dataset.answer) });
  else if (target.matches("[data-works]")) decideWorks(target.dataset.works);
  else if (target.matches("[data-copy]")) navigator.clipboard?.writeText(target.dataset.copy).catch(() => {});
  else if (target.matches("a")) {
    if (!target.matches("main a:not([download], [target])")) return;
    event.preventDefault();
    alone(() => (target.matches("[data-unfold]") ? unfold(target) : show(target.href)));
  } else if (target.matches("[data-authority]")) choose(target, false);
  else if (target.matches("[data-verdict]")) alone(() => decide(target));
  else if (target.matches("[data-undo]")) alone(() => undo(target));
  else if (target.matches("[data-start]")) alone(() => start(target.dataset.start));
  else if (target.matches("[data-choose]")) $(`#${target.dataset.choose}`).click();
  else if (target.id === "who") askWho();
  else if (target.id === "help") $("#help-dialog").showModal();
});

function press(control, held) {
  if (control.matches("input")) {
    control.focus();
    control.select();
  } else if (!held || control.matches(".actions a")) control.click();
}

function endSearch() {
  $("#search").value = "";
  search();
}

addEventListener("keydown", (event) => {
  if (event.altKey || $("dialog[open]")) return;
  const key = event.key.toLowerCase();
  const step = { arrowdown: 1, arrowup: -1 }[key];
  if (event.target.id === "search" && (step || key === "escape")) {
    event.target.blur();
    event.preventDefault();
    return step ? alone(search) : endSearch();
  }
  if (event.target.matches("input:not([type=checkbox]), select") || event.ctrlKey || event.metaKey) return;
  const control = $$("[data-key]").find((each) => each.dataset.key.split(" ").includes(key));
  const digit = /^(?:Digit|Numpad)([1-9])$/.exec(event.code)?.[1]; // a French keyboard needs Shift for its digits
  if (control) press(control, event.repeat);
  else if (board()) {
    if (!boardKey(event, key, digit)) return;
  } else if (step && cards().length) move(step);
  else if (digit && cards()[digit - 1]) choose(cards()[digit - 1]);
  else if (key === "e" && chosen()) $(".lesser", chosen())?.toggleAttribute("open");
  else if (key === "b" && chosen()) $(".bibliography", chosen())?.toggleAttribute("open");
  else if (key === "escape" && $("#search")) endSearch();
  else return;
  event.preventDefault();
});

let typing;
addEventListener("input", (event) => {
  if (event.target.id !== "search") return;
  clearTimeout(typing);
  typing = setTimeout(search, 150);
});

function filter(form) {
  alone(() => show(`${form.getAttribute("action")}?${new URLSearchParams(new FormData(form))}`));
}

addEventListener("change", ({ target }) => {
  if (target.matches(".filters select")) filter(target.form);
  if (target.type === "file" && target.files.length) {
    const files = [...target.files];
    target.value = "";
    alone(() => send(files, target.id));
  }
});

addEventListener("submit", (event) => {
  if (event.target.matches("dialog form")) return;
  event.preventDefault();
  if (event.target.matches("[action]")) return filter(event.target);
  $("#search").blur();
  alone(search);
});

async function listTitles({ target }) {
  if (!target.matches("[data-titles][open]") || $("li", target)) return;
  const page = await fetchPage(target.dataset.titles).catch((error) => say(error.message, true));
  $("ul", target).replaceChildren(...(page?.body.children ?? []));
}

addEventListener("toggle", listTitles, true);
addEventListener("popstate", () => alone(() => show(location.href, false)));
listen(perform);
acceptDrops((files) => alone(() => send(files, "link")));
history.replaceState(null, "", here());
showWho();
arrive();
