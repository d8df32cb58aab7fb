// The controls. `wanted` says what to show, and `refresh` makes the page catch up with it.

import { Engine } from "./engine.js";
import { linkTo, readLink } from "./link.js";

const MOST_ZOOM = 64;
const PATIENCE = 4000; // milliseconds
const $ = (id) => document.getElementById(id);
const engine = new Engine(report);

let wanted; // { text, variables, step, zoom }
let asked; // the `wanted` that the worker is busy with, if any
let shown; // the worker's latest reply
let running; // stands for the present run of `refresh`

const sameFunction = (a, b) => a?.text === b.text && a?.variables === b.variables;

function report(words, fraction) {
  $("status").textContent = words;
  // A screen reader should not read out every tenth of a megabyte.
  $("status").setAttribute("aria-live", fraction === undefined ? "polite" : "off");
  if (fraction === undefined) $("progress").removeAttribute("value");
  else $("progress").value = fraction;
}

function setBusy(busy) {
  if (!busy && document.activeElement === $("stop")) $("text").focus();
  $("progress").hidden = $("stop").hidden = !busy;
}

function finish(words) {
  running = asked = undefined;
  setBusy(false);
  $("solution").setAttribute("aria-busy", false);
  report(words);
}

async function refresh() {
  if (running) return;
  const run = (running = {});
  $("solution").setAttribute("aria-busy", true);
  // Most answers come at once, and should not make the stop button flicker.
  const showBusy = () => {
    if (running !== run) return;
    setBusy(true);
    if (engine.ready) report("Working…");
  };
  setTimeout(showBusy, engine.ready ? 250 : 0);
  try {
    await engine.start();
    if (!$("stop").hidden) report("Working…");
    let reply;
    while (asked !== wanted) reply = await engine.ask((asked = wanted));
    show(reply);
    finish(reply.status ?? "");
  } catch (error) {
    if (running !== run) return;
    const what = engine.ready ? "The computation failed" : "The page could not load";
    stop("");
    $("error").textContent = `${what}: ${error.message}. Press Decompose to try again.`;
  }
}

function stop(words) {
  engine.stop();
  $("solution").hidden = true;
  finish(words);
}

function show(reply) {
  const { html, titles = [], step = 0 } = reply;
  // This is the only markup that enters the page. Python has escaped the user's text in it.
  for (const id of ["error", "summary", "step", "picture", "sizes"]) {
    // Unchanged markup is left alone, so that an open certificate stays open.
    if (id === "error" || html[id] !== shown?.html[id]) $(id).innerHTML = html[id] ?? "";
  }
  shown = reply;
  $("solution").hidden = "error" in html;
  $("steps").hidden = !step;
  $("figure").hidden = !html.picture;
  $("copied").hidden = true;
  const labels = titles.map((title, i) => `${i + 1}. ${title}`);
  if (labels.join() !== Array.from($("titles").options, (o) => o.label).join()) {
    $("titles").replaceChildren(...labels.map((label) => new Option(label)));
  }
  $("titles").selectedIndex = step - 1;
  // A button that is `disabled` would lose the keyboard's focus.
  $("back").setAttribute("aria-disabled", step <= 1);
  $("next").setAttribute("aria-disabled", step >= titles.length);
  wanted.step = step || 1;
  if (location.hash) history.replaceState(null, "", linkTo(wanted));
}

function solve({ text, variables = "", step = 1 }) {
  wanted = { text, variables, step, zoom: 1 };
  $("text").value = text;
  $("variables").value = variables;
  $("examples").value = text;
  if ($("examples").selectedIndex < 0) $("examples").value = "";
  $("error").replaceChildren();
  if (asked) setTimeout(abandon, PATIENCE, asked);
  refresh();
}

// An earlier function may hold up the new one only briefly, though Python must then start again.
function abandon(request) {
  if (asked !== request || sameFunction(request, wanted)) return;
  stop("");
  refresh();
}

function enter(example) {
  if (!sameFunction(readLink(), example)) history.pushState(null, "", linkTo(example));
  solve(example);
}

function followLink() {
  const example = readLink();
  solve(example.text.trim() ? example : { text: $("examples").options[1].value });
}

function change(fields) {
  wanted = { ...wanted, ...fields };
  refresh();
}

function goToStep(step) {
  if (step < 1 || step > shown.titles.length) return;
  if (!location.hash) history.replaceState(null, "", linkTo(wanted));
  change({ step });
}

function zoomBy(factor) {
  change({ zoom: Math.min(Math.max(wanted.zoom * factor, 1 / MOST_ZOOM), MOST_ZOOM) });
}

async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    report(`Copied the ${what}.`);
  } catch {
    // Browsers keep the clipboard from pages that come over plain HTTP.
    Object.assign($("copied"), { hidden: false, value: text });
    $("copied").focus();
    $("copied").select();
    report(`The ${what} is selected below: copy it from there.`);
  }
}

$("form").onsubmit = (event) => {
  event.preventDefault();
  enter({ text: $("text").value, variables: $("variables").value.trim() });
};
$("examples").onchange = () => enter({ text: $("examples").value, variables: "" });
$("stop").onclick = () => stop("Stopped.");
$("back").onclick = () => goToStep(wanted.step - 1);
$("next").onclick = () => goToStep(wanted.step + 1);
$("titles").onchange = () => goToStep($("titles").selectedIndex + 1);
$("zoom-in").onclick = () => zoomBy(2);
$("zoom-out").onclick = () => zoomBy(1 / 2);
$("fit").onclick = () => change({ zoom: 1 });
$("copy-text").onclick = () => copy(shown.text, "text");
$("copy-latex").onclick = () => copy(shown.latex, "LaTeX");
$("copy-link").onclick = () => copy(linkTo(wanted), "link");
addEventListener("hashchange", followLink);
followLink();
