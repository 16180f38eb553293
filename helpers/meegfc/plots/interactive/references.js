defineFigure("references", (root, data) => {
  const { electrodes, dipoles, potential, truth, schemes, singles, colours } = data;
  const rim = 108 * Math.max(...electrodes.map((point) => Math.hypot(...point)));
  const centre = ([x, y]) => ({ cx: 100 * x, cy: -100 * y });
  const path = (edges) => edges.map((ends) => "M" + ends.map((k) =>
    Object.values(centre(electrodes[k]))).join("L")).join("");
  const panels = add(root, "div", { class: "panels" });

  function head(title) {
    const panel = add(panels, "div");
    add(panel, "div", { class: "title" }, title);
    const viewBox = [-1.02, -1.14, 2.04, 2.18].map((share) => share * rim).join(" ");
    const svg = add(panel, "svg", { viewBox, "aria-hidden": true });
    add(svg, "circle", { r: rim, class: "outline" });
    add(svg, "path", { d: `M-16 ${1 - rim}L0 ${-1.12 * rim}L16 ${1 - rim}`, class: "outline" });
    const layer = add(svg, "g", { fill: "none" }), rings = add(svg, "g", { fill: "none" });
    for (const { cx, cy } of dipoles.map(centre)) {
      const style = "fill: #F0E442; stroke: #222; stroke-width: 0.8; font-size: 22px";
      add(svg, "text", { x: cx, y: cy, style }, "★");
    }
    pointable(svg, (x, y) => chooseElectrode(nearest(electrodes, [x / 100, y / 100])));
    return { panel, layer, rings };
  }

  const map = head("Potential"), network = head("Topography");
  const limit = Math.max(...potential) - Math.min(...potential);
  const dots = electrodes.map((point) =>
    add(map.layer, "circle", { ...centre(point), r: 7, stroke: GREY, "stroke-width": 0.4 }));
  colourScale(map.panel, colours, -limit, limit);
  for (const point of electrodes) {
    add(network.layer, "circle", { ...centre(point), r: 1.5, fill: GREY });
  }
  const key = add(network.panel, "div", { class: "scale", style: "flex-wrap: wrap" });
  const [lost, moved, kept] = [[GREY, "lost", 0.5], [VIOLET, "false", 1.1], [SKY, "kept", 1.1]]
    .map(([stroke, name, width]) => {
      add(add(key, "span"), "span", { style: `color: ${stroke}` }, "━ ").after(name);
      return add(network.layer, "path", { stroke, "stroke-width": width });
    });

  let electrode = 0;
  const choices = add(root, "fieldset", { "aria-label": "Reference" });
  const buttons = [...schemes, { name: "One electrode" }].map(({ name }, k) => {
    const label = add(choices, "label");
    const button = add(label, "input", { type: "radio", name: "reference" });
    label.append(name);
    button.addEventListener("change", () => draw(schemes[k] ?? singles[electrode]));
    return button;
  });
  const numbers = { min: 1, max: singles.length, step: 1, value: 1 };
  const showNumber = slider(root, "Electrode", numbers, String, (v) => chooseElectrode(v - 1));
  const status = add(root, "p", { role: "status" });

  function chooseElectrode(k) {
    electrode = k;
    buttons.at(-1).checked = true;
    showNumber(k + 1);
    draw(singles[k]);
  }

  function draw({ name, edges, level, ringed }) {
    const among = (list) => (edge) => list.some(([i, j]) => i === edge[0] && j === edge[1]);
    const found = edges.filter(among(truth));
    set(kept, { d: path(found) });
    set(moved, { d: path(edges.filter((edge) => !among(truth)(edge))) });
    set(lost, { d: path(truth.filter((edge) => !among(edges)(edge))) });
    dots.forEach((dot, k) => {
      const share = Math.min(Math.max((potential[k] - level) / (2 * limit) + 0.5, 0), 1);
      set(dot, { fill: colours[Math.round(share * (colours.length - 1))] });
    });
    for (const { rings } of [map, network]) {
      rings.replaceChildren();
      const ring = { r: 10, stroke: "currentColor", "stroke-width": 2.5 };
      for (const k of ringed) add(rings, "circle", { ...centre(electrodes[k]), ...ring });
    }
    status.textContent =
      `${name}: the reference subtracts ${format(level, 2)} from the map, and keeps ` +
      `${found.length} of the ${truth.length} true edges.`;
  }
  buttons[0].checked = true;
  draw(schemes[0]);
});
