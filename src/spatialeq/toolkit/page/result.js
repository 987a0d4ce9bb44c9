// Finds, sorts and maps the places of a result. Without it the page still shows every place.
const data = JSON.parse(document.getElementById("data").textContent);
const $ = (id) => document.getElementById(id);
const rows = [...document.querySelectorAll("#places tbody tr")];
const names = rows.map((row) => row.cells[0].textContent);
const shapes = [...document.querySelectorAll("#map [data-place]")];
const mapped = data.order.filter((name) => !/_(low|high)$/.test(name));
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function shown(value) {
  if (!Number.isFinite(value)) return "no value";
  return Math.abs(value) < 1e-7 ? "0" : String(+value.toPrecision(3)).replace("-", "−");
}

function valueOf(name, place, step) {
  const variable = data.variables[name];
  variable.floats ??= new Float32Array(Uint8Array.from(atob(variable.values), (c) => c.charCodeAt(0)).buffer);
  return variable.floats[(variable.timed ? step * rows.length : 0) + place];
}

function mapTitle() {
  const variable = data.variables[$("variable").value];
  return variable.title + (variable.timed ? `, in year ${data.years[$("year").value]}` : "");
}

function paintMap() {
  const name = $("variable").value, variable = data.variables[name], step = +$("year").value;
  for (const shape of shapes) {
    const value = valueOf(name, +shape.dataset.place, step);
    const colour = data.colours[variable.edges.filter((edge) => edge <= value).length];
    shape.setAttribute("fill", Number.isFinite(value) ? colour : data.none);
  }
  document.querySelectorAll("#map .edge").forEach((edge, i) => (edge.textContent = shown(variable.edges[i])));
  document.querySelector("#map figcaption").textContent = mapTitle();
}

function chart(name, place) {
  const line = (each) => data.years.map((_, step) => valueOf(each, place, step));
  const path = line(name), band = `${name}_low` in data.variables ? [line(`${name}_low`), line(`${name}_high`)] : [];
  const all = [0, ...path, ...band.flat()].filter(Number.isFinite);
  const low = Math.min(...all), high = Math.max(...all), first = data.years[0], last = data.years.at(-1);
  const y = (value) => 105 - (95 * (value - low)) / (high - low || 1);
  const points = (values) => values.flatMap((value, step) =>
    Number.isFinite(value) ? [`${60 + (230 * (data.years[step] - first)) / (last - first || 1)},${y(value)}`] : []);
  const figure = document.createElement("figure");
  figure.innerHTML = `<figcaption></figcaption><svg viewBox="0 0 300 130" font-size="11" role="img">
    ${band.length ? `<polygon fill="#0072b233" points="${[...points(band[0]), ...points(band[1]).reverse()].join(" ")}"/>` : ""}
    <path d="M60 ${y(0)}H290" stroke="#aaa"/><polyline fill="none" stroke="#0072b2" stroke-width="2" points="${points(path).join(" ")}"/>
    <text x="55" y="14" text-anchor="end">${shown(high)}</text><text x="55" y="108" text-anchor="end">${shown(low)}</text>
    <text x="60" y="125">Year ${first}</text><text x="290" y="125" text-anchor="end">Year ${last}</text></svg>`;
  figure.firstChild.textContent = data.variables[name].title;
  return figure;
}

function choose(place) {
  const heading = document.createElement("h3"), first = mapped[0];
  heading.textContent = `${names[place]}. ${data.variables[first].title}: ${rows[place].cells[2].textContent}`;
  const charts = mapped.filter((name) => data.variables[name].timed).map((name) => chart(name, place));
  $("chosen").replaceChildren(heading, ...charts);
  rows.forEach((row, i) => row.classList.toggle("chosen", i === place));
  shapes.forEach((shape) => shape.classList.toggle("chosen", +shape.dataset.place === place));
}

for (const head of document.querySelectorAll(".sortable th")) {
  const button = document.createElement("button");
  button.append(...head.childNodes);
  head.append(button);
  button.onclick = () => {
    const body = head.closest("table").tBodies[0], column = head.cellIndex;
    const rising = head.ariaSort !== "ascending", sign = rising ? 1 : -1;
    const keyed = [...body.rows].map((row) => {
      const text = row.cells[column].textContent;
      return [column < 2 ? text : parseFloat(text.replaceAll("−", "-").replaceAll(",", "")), row];
    });
    keyed.sort(([a], [b]) => column < 2 ? sign * a.localeCompare(b) : isNaN(a) - isNaN(b) || sign * (a - b));
    body.replaceChildren(...keyed.map(([, row]) => row));
    for (const other of head.parentNode.cells) other.ariaSort = null;
    head.ariaSort = rising ? "ascending" : "descending";
  };
}

if (rows.length) {
  const keys = rows.map((row) => plain(`${row.cells[0].textContent} ${row.cells[1].textContent}`));
  $("find").oninput = () => {
    const wanted = plain($("find").value.trim());
    const found = rows.flatMap((row, place) => ((row.hidden = !keys[place].includes(wanted)) ? [] : [place]));
    if (found.length === 1) choose(found[0]);
  };
  rows.forEach((row, place) => (row.onclick = () => choose(place)));
}

if (shapes.length) {
  $("variable").append(...mapped.map((name) => new Option(data.variables[name].title, name)));
  $("year").max = $("year").value = Math.max(data.years.length - 1, 0);
  $("variable").oninput = paintMap;
  $("year").oninput = () => {
    if (!data.variables[$("variable").value].timed) {
      $("variable").value = mapped.find((name) => data.variables[name].timed) ?? mapped[0];
    }
    paintMap();
  };
  for (const shape of shapes) {
    const place = +shape.dataset.place;
    shape.onclick = () => choose(place);
    shape.onpointerenter = () => {
      const value = valueOf($("variable").value, place, +$("year").value);
      $("pointed").textContent = `${names[place]}: ${shown(value)} (${mapTitle()})`;
    };
  }
}
document.querySelectorAll(".scripted").forEach((control) => (control.hidden = false));
