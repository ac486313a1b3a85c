"use strict";
const PAGE = 50;
const byId = (id) => document.getElementById(id);
const { persons, sentences, rules, phrases } = JSON.parse(byId("shared").textContent);
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/’/g, "'");
const { lang } = document.documentElement;
const figure = (number) => number.toLocaleString(lang);
const signed = (points) => (points ? points.toLocaleString(lang, { signDisplay: "always", minimumFractionDigits: 1 }).replace("-", "−") : "0");
const percent = (share) => (share == null ? "" : Math.min(share, 0.99).toLocaleString(lang, { style: "percent" }));

const mentions = JSON.parse(byId("records").textContent).slice(0, -1).flatMap(([record, title, year, names]) =>
  names.map(([field, name, opening, status, authority, candidates]) => {
    const rule = candidates[0]?.[1] ?? "";
    return { record, title, year, field, name, opening, status, authority, candidates, rule, linkage: rule && rules[rule][0] };
  }));
let found = mentions, start = 0, chosen = null;

// A cell has its text, and may have a smaller line below.
function cell(row, text, below) {
  const made = row.insertCell();
  made.textContent = text;
  if (below) made.appendChild(document.createElement("small")).textContent = below;
  return made;
}

function classCell(row, linkage) {
  cell(row, phrases[linkage] ?? "").className = linkage && `class ${linkage}`;
}

function heading([, name, dates]) {
  return dates ? `${name} (${dates})` : name;
}

// Reasons have points where the candidate has a chance, and otherwise only a sign.
function account(holder, reasons, isScored) {
  const list = holder.appendChild(document.createElement("dl"));
  const add = (weight, text) => {
    const mark = list.appendChild(document.createElement("dt"));
    mark.textContent = isScored ? signed(weight) : "−·+"[Math.sign(weight) + 1];
    mark.className = ["against", "even", "for"][Math.sign(weight) + 1];
    list.appendChild(document.createElement("dd")).textContent = text;
  };
  for (const [sentence, weight, ...slots] of reasons) {
    add(weight, sentences[sentence].replace(/{{|}}|{(\d+)}/g, (brace, rank) => (rank ? slots[rank] : brace[0])));
  }
  if (isScored) add(Math.round(10 * reasons.reduce((sum, reason) => sum + reason[1], 0)) / 10, phrases.total);
  list.className = isScored ? "scored" : "";
}

function detail(mention) {
  const holder = document.createElement("tr"), wide = holder.insertCell();
  const table = wide.appendChild(document.createElement("table"));
  holder.className = "detail";
  wide.colSpan = 7;
  for (const [person, rule, chance, unknown, reasons] of mention.candidates) {
    const row = table.insertRow();
    cell(row, heading(persons[person]), persons[person][0]);
    classCell(row, rules[rule][0]);
    cell(row, percent(chance));
    const why = cell(row, "");
    if (reasons) account(why, reasons, chance != null);
    why.append(rules[rule][1]);
    if (sentences[unknown]) why.appendChild(document.createElement("small")).textContent = sentences[unknown];
  }
  return holder;
}

function addRow(mention) {
  const row = byId("rows").insertRow(), first = cell(row, mention.candidates.length ? "" : mention.name);
  if (mention.candidates.length) {
    const button = first.appendChild(document.createElement("button"));
    button.textContent = mention.name;
    button.setAttribute("aria-expanded", false);
    button.onclick = () => {
      const open = button.getAttribute("aria-expanded") === "true";
      open ? row.nextSibling.remove() : row.after(detail(mention));
      button.setAttribute("aria-expanded", !open);
    };
  }
  if (mention.field) first.appendChild(document.createElement("small")).textContent = `${phrases[mention.field[0]]}, ${mention.field[1]}`;
  const linked = mention.candidates.map(([person]) => persons[person]).find(([id]) => id === mention.authority);
  cell(row, [mention.title, mention.year && `(${mention.year})`].filter(Boolean).join(" "), mention.record);
  cell(row, phrases[mention.status]);
  cell(row, linked ? heading(linked) : "", mention.authority);
  classCell(row, mention.linkage);
  cell(row, percent(mention.candidates[0]?.[2]));
  cell(row, mention.opening).className = "opening";
}

function show(first) {
  start = first;
  const shown = found.slice(start, start + PAGE);
  byId("rows").replaceChildren();
  shown.forEach(addRow);
  const range = { first: start + 1, last: start + shown.length, total: found.length };
  byId("count").textContent = found.length
    ? phrases.range.replace(/{(\w+)}/g, (_, slot) => figure(range[slot])) : phrases.nothing;
  byId("previous").disabled = start === 0;
  byId("next").disabled = start + PAGE >= found.length;
  byId("previous").hidden = byId("next").hidden = found.length <= PAGE;
}

function searchable(mention) {
  const identifiers = mention.candidates.map(([person]) => persons[person][0]);
  return (mention.text ??= fold([mention.name, mention.title, mention.record, mention.authority, ...identifiers].join(" ")));
}

function filter() {
  const words = fold(byId("search").value).split(/\s+/).filter(Boolean);
  found = mentions.filter((mention) => (!chosen || mention[chosen.dataset.filter] === chosen.dataset.value)
    && words.every((word) => searchable(mention).includes(word)));
  show(0);
}

function choose(button) {
  chosen?.setAttribute("aria-pressed", false);
  chosen = button === chosen ? null : button;
  chosen?.setAttribute("aria-pressed", true);
  byId("clear").hidden = !chosen;
  byId("clear").textContent = chosen ? `${chosen.querySelector("span").textContent} ×` : "";
  filter();
}

for (const button of document.querySelectorAll("[data-filter]")) button.onclick = () => choose(button);
byId("clear").onclick = () => choose(null);
byId("search").oninput = filter;
byId("previous").onclick = () => show(start - PAGE);
byId("next").onclick = () => show(start + PAGE);
filter();
