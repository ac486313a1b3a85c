"use strict";
const SHOWN = 200;  // statements about a node, each way
const byId = (id) => document.getElementById(id);
const { prefixes, classes, properties } = JSON.parse(byId("yasgui").dataset.vocabulary);
const endpoint = new URL("sparql", document.baseURI).href, { Yasqe, Yasr } = Yasgui;
const declared = (...names) => names.map((name) => `PREFIX ${name}: <${prefixes[name]}>\n`).join("");

// YASGUI's own completions ask other sites.
const completions = { prefixes: Object.keys(prefixes).map((name) => `${name}: <${prefixes[name]}>`), class: classes, property: properties };
Yasqe.defaults.autocompleters = ["variables"];
for (const [kind, terms] of Object.entries(completions)) {
  Yasqe.forkAutocompleter(kind, { name: `our-${kind}`, get: () => terms, bulk: true, autoShow: true, persistenceId: null });
}
Yasqe.defaults.value = `${declared("liage", "rdfs")}
SELECT ?name ?authority ?heading
WHERE {
  ?mention liage:linkedTo ?authority ; rdfs:label ?name .
  ?authority rdfs:label ?heading .
}
LIMIT 100`;
Yasr.defaults.prefixes = prefixes;

const yasgui = new Yasgui(byId("yasgui"), {
  persistenceId: `sudocad ${endpoint}`,
  requestConfig: { endpoint, acceptHeaderGraph: "text/turtle" },
  endpointCatalogueOptions: { getData: () => [{ endpoint }] },
  // A shared link brings its query, and runs it here, whatever address it was made at.
  populateFromUrl: (tab) => ({ ...tab, requestConfig: { ...tab.requestConfig, endpoint, headers: {} } }),
});

function element(tag, text, parent) {
  const made = document.createElement(tag);
  made.textContent = text;
  parent.append(made);
  return made;
}

function warn(header) {
  const found = (header ?? "").match(/"(?:\\.|[^"\\])*"/g) ?? [];
  byId("warnings").replaceChildren();
  byId("warnings").hidden = !found.length;
  for (const text of found) element("li", JSON.parse(text), byId("warnings"));
}

const watched = new WeakSet();
yasgui.on("query", (_, tab) => {
  const editor = tab.getYasqe();
  if (!watched.has(editor)) editor.on("queryResponse", (_, response) => warn(response.headers?.get("Warning")));
  watched.add(editor);
});
yasgui.on("tabSelect", () => warn(null));

byId("example").onchange = ({ target }) => {
  if (!target.value) return;
  const tab = yasgui.addTab(true, { ...Yasgui.Tab.getDefaults(yasgui), name: target.selectedOptions[0].dataset.name, yasqe: { value: target.value } });
  target.value = "";
  tab.query().catch(() => {});  // the tab shows the error
};

// The description of a node, beside the query.

const trail = [];
const tail = (iri) => iri.replace(/^.*?\/(?:bibliographic|authority)\/|^https?:\/\/(?:www\.)?/, "");

function short(iri) {
  const known = Object.entries(prefixes).find(([, namespace]) => iri.startsWith(namespace));
  return known ? `${known[0]}:${iri.slice(known[1].length)}` : iri;
}

async function statements(pattern) {
  const query = `SELECT ?property ?other (SAMPLE(?name) AS ?label) {
    { SELECT DISTINCT ?property ?other { ${pattern} } LIMIT ${SHOWN + 1} }
    LATERAL { OPTIONAL { ?other rdfs:label ?name FILTER (LANG(?name) IN ("", "${document.documentElement.lang}")) } }
  } GROUP BY ?property ?other ORDER BY ?property ?other`;
  const response = await fetch(endpoint, { method: "POST", body: new URLSearchParams({ query }) });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()).results.bindings;
}

function fill(table, rows, isInward) {
  table.tBodies[0]?.remove();
  table.hidden = !rows.length;
  const body = table.createTBody();
  // Nodes that share a label, as the mentions of one person do, are told apart by the ends of their IRIs.
  const isShared = ({ other, label }) => rows.some((row) => row.label?.value === label.value && row.other.value !== other.value);
  for (const { property, other, label } of rows.slice(0, SHOWN)) {
    const row = body.insertRow();
    for (const term of isInward ? [other, property] : [property, other]) {
      if (term.type !== "uri") {
        element("td", term.value, row);
        continue;
      }
      const isTerm = short(term.value) !== term.value;
      const link = element("a", isTerm ? short(term.value) : (term === other && label?.value) || tail(term.value), row.insertCell());
      Object.assign(link, { className: "iri", href: "sparql", title: term.value }).dataset.iri = term.value;
      if (!isTerm && term === other && label && isShared({ other, label })) element("span", ` ${tail(term.value)}`, link).className = "soft";
    }
  }
}

async function describe(iri) {
  trail.push(iri);
  byId("node").hidden = false;
  byId("node").focus({ preventScroll: true });
  byId("back").hidden = trail.length < 2;
  byId("node-iri").textContent = iri;
  byId("reference").hidden = ![...classes, ...properties].includes(iri);
  byId("reference").href = `ontology#${short(iri)}`;
  let outward = [], inward = [], note = "";
  try {
    [outward, inward] = await Promise.all([statements(`<${iri}> ?property ?other`), statements(`?other ?property <${iri}>`)]);
    if (!outward.length && !inward.length) note = byId("node").dataset.nothing;
    if (Math.max(outward.length, inward.length) > SHOWN) note = byId("node").dataset.more;
  } catch (error) {
    note = error.message;
  }
  if (trail.at(-1) !== iri) return;
  const label = outward.find(({ property }) => property.value === `${prefixes.rdfs}label`);
  byId("node-name").textContent = short(iri) !== iri ? short(iri) : label?.other.value ?? tail(iri);
  byId("node-note").textContent = note;
  fill(byId("outward"), outward, false);
  fill(byId("inward"), inward, true);
}

function close() {
  trail.length = 0;
  byId("node").hidden = true;
}

document.querySelector("main").addEventListener("click", (event) => {
  const link = event.target.closest("a.iri"), iri = link?.dataset.iri ?? link?.getAttribute("href");
  if (!iri) return;
  event.preventDefault();
  event.stopPropagation();
  describe(iri);
}, true);
byId("back").onclick = () => describe(trail.splice(-2)[0]);
byId("close").onclick = close;
byId("node").onkeydown = (event) => event.key === "Escape" && close();
