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
