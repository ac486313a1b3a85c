"use strict";
const search = document.getElementById("search"), place = document.getElementById("place");
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const terms = [...document.querySelectorAll("article")].map((node) => [node, folded(node.textContent)]);

function narrow() {
  const words = folded(search.value).split(/\s+/);
  // A pasted IRI finds its own term alone, and the start of one finds all the terms of its namespace.
  const iri = search.value.trim().replace(/^<|>$/g, ""), isTerm = terms.some(([node]) => node.dataset.iri === iri);
  for (const [node, text] of terms) {
    const isFound = isTerm ? node.dataset.iri === iri
      : iri.includes("://") ? node.dataset.iri.startsWith(iri) : words.every((word) => text.includes(word));
    node.hidden = !isFound || ![node.dataset.place, ""].includes(place.value);
  }
  for (const section of document.querySelectorAll("section")) section.hidden = !section.querySelector("article:not([hidden])");
  document.getElementById("nothing").hidden = terms.some(([node]) => !node.hidden);
}

search.oninput = place.onchange = narrow;
// A link may lead to a term that the search hides.
document.querySelector("main").onclick = ({ target }) => {
  if (!target.closest("a[href*='#']")) return;
  search.value = place.value = "";
  narrow();
};
