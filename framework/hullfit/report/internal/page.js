"use strict";
for (const figure of document.querySelectorAll("figure")) {
  const svg = figure.querySelector("svg");
  const button = document.createElement("button");
  button.textContent = "Save SVG";
  button.addEventListener("click", () => {
    const markup = new XMLSerializer().serializeToString(svg);
    const link = document.createElement("a");
    link.download = svg.getAttribute("aria-label").replace(/[^\p{L}\p{N}]+/gu, "-") + ".svg";
    link.href = "data:image/svg+xml;charset=utf-8," + encodeURIComponent(markup);
    figure.append(link);
    link.click();
    link.remove();
  });
  figure.append(button);
}
const hidden = new Set();
for (const entry of document.querySelectorAll("[data-switch]")) {
  const key = entry.dataset.switch;
  const toggle = () => {
    if (!hidden.delete(key)) hidden.add(key);
    // Attributes, so that a saved drawing looks the same.
    for (const layer of document.querySelectorAll("[data-layer]"))
      layer.setAttribute("display", hidden.has(layer.dataset.layer) ? "none" : "inline");
    for (const each of document.querySelectorAll("[data-switch]")) {
      each.setAttribute("opacity", hidden.has(each.dataset.switch) ? ".3" : "1");
      each.setAttribute("aria-checked", !hidden.has(each.dataset.switch));
    }
  };
  entry.setAttribute("tabindex", "0");
  entry.setAttribute("role", "switch");
  entry.setAttribute("aria-checked", "true");
  entry.ownerSVGElement.setAttribute("role", "group");
  entry.addEventListener("click", toggle);
  entry.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    toggle();
  });
}
