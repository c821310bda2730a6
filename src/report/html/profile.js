"use strict";
// The profile and its controls. Names reach the page as text nodes, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);
const find = (selector) => document.querySelector(selector);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

{
  const LINE_WIDTH = 2;
  const MARKER_RADIUS = 4;
  const MARKS = 6;

  // The steps [tau, rho] of each chosen solver, from tau = 1. A failure's cost is null.
  function profiles(costs, chosen) {
    const best = costs.map((row) => Math.min(...chosen.map((solver) => row[solver] ?? Infinity)));
    return chosen.map((solver) => {
      const ratios = costs.map((row, problem) => (row[solver] ?? NaN) / best[problem]);
      const sorted = Float64Array.from(ratios.filter(Number.isFinite)).sort();
      const steps = new Map([[1, 0]]);
      sorted.forEach((tau, index) => steps.set(tau, (index + 1) / costs.length));
      return [...steps];
    });
  }

  function line({ name, colour, dash }, d) {
    const dashes = dash.map((length) => length * LINE_WIDTH).join(" ") || "none";
    const paint = { fill: "none", stroke: colour, "stroke-width": LINE_WIDTH, "stroke-dasharray": dashes };
    return svg("path", { d, ...paint }, svg("title", {}, name));
  }

  function mark({ colour, marker }, x, y) {
    const points = marker.map(([right, up]) => [x + MARKER_RADIUS * right, y - MARKER_RADIUS * up]);
    return svg("polygon", { points: points.join(" "), fill: colour });
  }

  function axes({ left, right, top, bottom, x, y, end }) {
    const text = (x, y, anchor, ...words) => svg("text", { x, y, "text-anchor": anchor }, ...words);
    const rule = (d) => svg("path", { d, stroke: "#e4e4e4" });
    const parts = [];
    const stride = Math.ceil(end / Math.max(2, Math.floor((right - left) / 55)));
    for (let power = 0; power <= end; power += stride) {
      const raised = svg("tspan", { dy: -5, "font-size": "75%" }, power);
      parts.push(rule(`M${x(power)},${top}V${bottom}`));
      parts.push(text(x(power), bottom + 19, "middle", ...(end < 14 ? [2 ** power] : [2, raised])));
    }
    for (const share of [0, 0.2, 0.4, 0.6, 0.8, 1]) {
      parts.push(rule(`M${left},${y(share)}H${right}`), text(left - 6, y(share) + 4, "end", share.toFixed(1)));
    }
    const frame = { x: left, y: top, width: right - left, height: bottom - top };
    parts.push(svg("rect", { ...frame, fill: "none", stroke: "#1a1a1a" }));
    parts.push(text((left + right) / 2, bottom + 40, "middle", "Within a factor τ of the best (log₂ scale)"));
    const upright = text(-(top + bottom) / 2, 13, "middle", "Share of problems solved");
    return [...parts, svg("g", { transform: "rotate(-90)" }, upright)];
  }

  function plot(metric, chosen, curves) {
    const width = Math.max(280, find("#plot").clientWidth);
    const height = Math.round(Math.min(480, Math.max(300, 0.62 * width)));
    const [left, right, top, bottom] = [48, width - 16, 6, height - 48];
    // As in the figures, the whole axis ends at twice the last step.
    const maxTau = Number(find("#zoom").value) || 2 * Math.max(1, ...curves.map((steps) => steps.at(-1)[0]));
    const end = Math.log2(maxTau);
    const x = (power) => +(left + ((right - left) * power) / end).toFixed(2);
    const y = (share) => +(bottom - ((bottom - top) * share) / 1.02).toFixed(2);
    const drawn = curves.map((steps, index) => {
      const solver = data.solvers[chosen[index]];
      const visible = steps.slice(1).filter(([tau]) => tau <= maxTau);
      const turns = visible.map(([tau, rho]) => `H${x(Math.log2(tau))}V${y(rho)}`);
      const marks = Array.from({ length: solver.marker.length && MARKS }, (_, count) => {
        const power = (end * (count + (index + 0.5) / curves.length)) / MARKS;
        return mark(solver, x(power), y(steps.findLast(([tau]) => tau <= 2 ** power)[1]));
      });
      const path = line(solver, `M${left},${y(steps[0][1])}${turns.join("")}H${right}`);
      return Object.assign(svg("g", { class: "curve" }, path, ...marks), { steps });
    });
    const attributes = { width, height, viewBox: `0 0 ${width} ${height}`, role: "img" };
    const frame = axes({ left, right, top, bottom, x, y, end });
    return svg("svg", { ...attributes, "aria-label": `Performance profile: ${metric.heading}` }, ...frame, ...drawn);
  }

  const radios = data.metrics.map(({ name, heading }) => {
    const radio = html("input", { type: "radio", name: "metric", value: name });
    find("#metrics").append(html("label", {}, radio, " ", heading));
    return radio;
  });
  radios[0].checked = true;

  const legend = data.solvers.map((solver) => {
    const box = html("input", { type: "checkbox", value: solver.name, checked: "" });
    const sample = svg("svg", { width: 52, height: 12 }, line(solver, "M0,6H52"), mark(solver, 26, 6));
    const cells = [0, 1].map(() => html("td", { class: "number" }));
    const label = html("td", {}, html("label", {}, box, sample, solver.name));
    find("#solvers tbody").append(html("tr", {}, label, ...cells));
    return { box, cells };
  });

  function showPairs(metric, names) {
    for (const table of document.querySelectorAll("#pairs [data-metric]")) {
      table.hidden = table.dataset.metric !== metric.name;
      for (const row of table.querySelectorAll("tbody tr")) {
        row.hidden = ![0, 1].every((cell) => names.has(row.cells[cell].textContent));
      }
    }
  }

  function update() {
    const metric = data.metrics[radios.findIndex((radio) => radio.checked)];
    const chosen = [...legend.keys()].filter((solver) => legend[solver].box.checked);
    const curves = profiles(metric.costs, chosen);
    legend.forEach(({ cells }, solver) => {
      const steps = curves[chosen.indexOf(solver)];
      const count = (at) => (steps ? Math.round(steps.at(at)[1] * metric.costs.length) : "");
      [cells[0].textContent, cells[1].textContent] = [count(0), count(-1)];
    });
    find("#plot").replaceChildren(plot(metric, chosen, curves));
    showPairs(metric, new Set(chosen.map((solver) => data.solvers[solver].name)));
  }

  for (const [button, checked] of [["#all", true], ["#none", false]]) {
    find(button).addEventListener("click", () => {
      for (const { box } of legend) box.checked = checked;
      update();
    });
  }
  find("#scope").textContent = `${data.scope}.`;
  find("#profiles").addEventListener("change", update);
  addEventListener("resize", update);
  update();
}
