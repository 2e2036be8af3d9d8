// Draws the studies once a second. Everything from a study is added as a text node, so none of it can become markup.
"use strict";

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const count = (n) => n.toLocaleString("en");

function duration(seconds) {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function table(className, title, headings, rows) {
  if (rows.length === 0) return "";
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  return element("div", { className }, element("h3", {}, title), element("table", {}, row("th", headings), ...rows.map((cells) => row("td", cells))));
}

function headline(study) {
  const parts = [study.state, `${count(study.scenarios_done)} of ${count(study.scenario_count)} scenarios done`];
  if (study.not_converged > 0) parts.push(`${count(study.not_converged)} not converged`);
  if (study.seconds_left !== null) parts.push(`about ${duration(study.seconds_left)} left`);
  if (study.ended !== null) parts.push(`after ${duration((new Date(study.ended) - new Date(study.submitted)) / 1000)}`);
  return parts.join(" · ");
}

function scenarios(active) {
  const going = active.filter((s) => s.done < s.known);
  const finished = active.filter((s) => s.done === s.known);
  const bar = (s) => element("progress", { max: s.known, value: s.done, title: `${s.done} of ${s.known} units` });
  const list = (className, title, items) =>
    items.length === 0 ? "" : element("div", { className }, element("h3", {}, title), element("ul", {}, ...items));
  return [
    list("scenarios", "Scenarios under way", going.map((s) => element("li", {}, bar(s), element("span", {}, s.name)))),
    list("finished", "Lately finished", finished.map((s) => element("li", {}, s.name))),
  ];
}

function silos(study) {
  const running = study.state === "running";
  const now = (s) => [element("span", { className: `state ${s.state}` }, s.state), count(s.busy_workers), s.fits_per_second.toFixed(1)];
  return table("silos", "Silos", ["address", "workers", "fits", ...(running ? ["state", "on this study", "fits per second"] : [])],
    study.silos.map((s) => [s.silo, count(s.workers), count(s.fits), ...(running ? now(s) : [])]));
}

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function throughput(points) {
  if (points.length < 2) return "";
  const [left, right, top, bottom] = [48, 472, 8, 88];
  const [first, last] = [new Date(points[0].at), new Date(points.at(-1).at)];
  const most = Math.ceil(Math.max(1, ...points.map((p) => p.fits_per_second)));
  const x = (p) => left + ((right - left) * (new Date(p.at) - first)) / (last - first);
  const y = (p) => bottom - ((bottom - top) * p.fits_per_second) / most;
  const label = (x, y, anchor, text) => shape("text", { x, y, "text-anchor": anchor }, text);
  return element("div", { className: "throughput" },
    element("h3", {}, "Fits per second"),
    shape("svg", { viewBox: "0 0 480 108", role: "img", "aria-label": `Fits per second over time, at most ${count(most)}` },
      shape("path", { d: `M${left} ${top}V${bottom}H${right}` }),
      shape("polyline", { points: points.map((p) => `${x(p)},${y(p)}`).join(" ") }),
      label(left - 6, top + 4, "end", count(most)),
      label(left - 6, bottom + 4, "end", "0"),
      label(left, bottom + 16, "start", first.toLocaleTimeString()),
      label(right, bottom + 16, "end", last.toLocaleTimeString())));
}

function report(study) {
  const href = `studies/${encodeURIComponent(study.id)}/report.html`;
  return study.state === "finished" ? element("p", {}, element("a", { href }, "Open the report")) : "";
}

function draw(study) {
  return element("section", {},
    element("h2", {}, study.name),
    element("p", { className: "quiet" }, `${study.id} · submitted ${new Date(study.submitted).toLocaleString()}`),
    element("p", { className: "headline" }, headline(study)),
    ...(study.waiting ? [element("p", { className: "waiting" }, study.waiting)] : []),
    ...study.notices.map((notice) => element("p", {}, notice)),
    element("progress", { max: 1, value: study.fraction }),
    report(study),
    element("div", { className: "columns" },
      table("work", "Work", ["kind", "done", "planned so far", "reused", "given up"],
        study.work.map((w) => [w.kind, count(w.done), count(w.known), count(w.reused), count(w.given_up)])),
      silos(study),
      throughput(study.throughput)),
    table("failures", "Failures", ["scenario", "reason"], study.failures.map((f) => [f.scenario, f.reason])),
    ...scenarios(study.active_scenarios));
}

// A section that has not changed stays, so that its link can be clicked and its text selected.
let drawn = new Map();

function show(studies) {
  drawn = new Map(studies.map((study) => [JSON.stringify(study), study]).map(([text, study]) => [text, drawn.get(text) ?? draw(study)]));
  const main = document.getElementById("studies");
  const sections = studies.length > 0 ? [...drawn.values()] : [element("p", { className: "quiet" }, "There are no studies. Send one with chub submit.")];
  for (const old of [...main.children].filter((child) => !sections.includes(child))) old.remove();
  sections.forEach((section, i) => main.children[i] === section || main.insertBefore(section, main.children[i] ?? null));
}

async function refresh() {
  const notice = document.getElementById("notice");
  try {
    const response = await fetch(new URL("api/studies", location.origin + location.pathname), { signal: AbortSignal.timeout(10000) });
    if (!response.ok) throw new Error(response.statusText);
    const studies = (await response.json()).studies.reverse();
    studies.sort((a, b) => (b.state === "running") - (a.state === "running"));
    show(studies);
    notice.textContent = "";
  } catch {
    notice.textContent = "The cluster is not answering, so this may be out of date.";
  }
  setTimeout(refresh, 1000);
}

refresh();
