"use strict";

// A run is gzipped JSON in base 64: for each stop, its label and the rows that differ from the stop before.
async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (c) => c.charCodeAt(0));
  const stops = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  let rows = {};
  return stops.map((stop) => ({ label: stop.label, rows: (rows = { ...rows, ...stop.rows }) }));
}

async function connect(slider, run) {
  const stops = await run;
  const figure = slider.closest("figure");
  const picture = figure.querySelector("svg");
  const name = () => {
    figure.querySelector("output").textContent = stops[slider.value].label;
    slider.setAttribute("aria-valuetext", stops[slider.value].label);
  };
  slider.addEventListener("input", () => {
    const stop = stops[slider.value];
    [...picture.children].forEach((row, y) => (row.innerHTML = stop.rows[y] ?? ""));
    picture.setAttribute("aria-label", "The figure at " + stop.label);
    name();
  });
  name();
  slider.parentElement.hidden = false;
}

// Older browsers can't open the answers for printing by a style alone.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  folded.forEach((answer) => (answer.open = true));
});
addEventListener("afterprint", () => folded.forEach((answer) => (answer.open = false)));

const runs = (JSON.parse(document.getElementById("runs").textContent) ?? []).map(unpack);
for (const slider of document.querySelectorAll("input[data-run]")) {
  connect(slider, runs[slider.dataset.run]);
}
