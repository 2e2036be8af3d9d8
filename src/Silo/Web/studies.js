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
  if (active.length === 0) return "";
  const bar = (s) => element("progress", { max: s.known, value: s.done, title: `${s.done} of ${s.known} units` });
  return element("div", {},
    element("h3", {}, "Scenarios under way"),
    element("div", { className: "scenarios" }, ...active.map((s) => element("span", {}, s.name, bar(s)))));
}

function draw(study) {
  return element("section", {},
    element("h2", {}, study.name),
    element("p", { className: "quiet" }, `${study.id} · submitted ${new Date(study.submitted).toLocaleString()}`),
    element("p", { className: "headline" }, headline(study)),
    ...(study.waiting ? [element("p", {}, study.waiting)] : []),
    ...study.notices.map((notice) => element("p", {}, notice)),
    element("progress", { max: 1, value: study.fraction }),
    element("div", { className: "columns" },
      table("work", "Work", ["kind", "done", "planned so far", "reused", "given up"],
        study.work.map((w) => [w.kind, count(w.done), count(w.known), count(w.reused), count(w.given_up)])),
      table("silos", "Silos", ["address", "workers", "fits", "fits per second"],
        study.silos.map((s) => [s.silo, count(s.workers), count(s.fits), s.fits_per_second.toFixed(1)]))),
    table("failures", "Failures", ["scenario", "reason"], study.failures.map((f) => [f.scenario, f.reason])),
    scenarios(study.active_scenarios));
}

async function refresh() {
  const notice = document.getElementById("notice");
  try {
    const response = await fetch(new URL("api/studies", location.origin + location.pathname), { signal: AbortSignal.timeout(10000) });
    if (!response.ok) throw new Error(response.statusText);
    const studies = (await response.json()).studies.reverse();
    studies.sort((a, b) => (b.state === "running") - (a.state === "running"));
    const none = element("p", { className: "quiet" }, "There are no studies. Send one with chub submit.");
    document.getElementById("studies").replaceChildren(...(studies.length > 0 ? studies.map(draw) : [none]));
    notice.textContent = "";
  } catch {
    notice.textContent = "The cluster is not answering, so this may be out of date.";
  }
  setTimeout(refresh, 1000);
}

refresh();
