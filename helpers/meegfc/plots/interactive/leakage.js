defineFigure("leakage", (root, { x: [sizeX, phaseX], s: [sizeS, phaseS] }) => {
  let c = 0.4, degrees = 5 * Math.round((phaseS * 36) / Math.PI);
  const svg = add(root, "svg", { viewBox: "-215 -150 450 290", "aria-hidden": true });
  svg.style.cssText = "max-width: 28rem; margin-inline: auto";

  // From the parts along X and at right angles to it, to the page.
  const [cos, sin] = [100 * Math.cos(phaseX), 100 * Math.sin(phaseX)];
  const place = ([along, across]) => [along * cos - across * sin, -(along * sin + across * cos)];

  function arrow(parts, colour, width, name, offset) {
    const [x, y] = place(parts), length = Math.hypot(x, y);
    const transform = `rotate(${(Math.atan2(y, x) * 180) / Math.PI})`;
    if (length > 1) {
      const head = Math.min(12, length), shaft = length - head;
      const group = add(svg, "g", { transform, fill: colour });
      add(group, "rect", { y: -width / 2, width: shaft + 0.5, height: width });
      add(group, "path", { d: `M${length} 0l${-head} ${-head / 2}v${head}z` });
    }
    const [dx, dy] = place(offset);
    const style = `fill: ${colour}; font: italic 19px serif`;
    add(svg, "text", { x: x + dx, y: y + dy, style }, name);
  }

  function draw() {
    const angle = (degrees * Math.PI) / 180;
    const s = [sizeS * Math.cos(angle), sizeS * Math.sin(angle)], y = [s[0] + c * sizeX, s[1]];
    const side = s[1] < -1e-9 ? -1 : 1;
    svg.replaceChildren();
    const d = `M${place([-2.2, s[1]])}L${place([2.2, s[1]])}`;
    add(svg, "path", { d, class: "outline", "stroke-dasharray": "2 4" });
    arrow([sizeX, 0], "currentColor", 3, "X", [0, -0.2 * side]);
    arrow(s, SKY, 2, "S", [0, 0.16 * side]);
    arrow(y, BROWN, 3, "Y", [0.08, (Math.abs(c) < 0.15 ? 0.36 : 0.16) * side]);
    arrow([0, s[1]], GREEN, 3, "Y⊥", [s[0] + y[0] < 0 ? 0.24 : -0.24, -0.14 * side]);
    status.textContent =
      `The source S has a power of ${format(sizeS ** 2, 2)}. The estimate Y has ` +
      `${format(Math.hypot(...y) ** 2, 2)}, and its orthogonal part ${format(s[1] ** 2, 2)}.`;
  }

  const leaks = { min: -1, max: 1, step: 0.05, value: c };
  slider(root, "Leakage c", leaks, (v) => format(v, 2), (v) => { c = v; draw(); });
  const phases = { min: -180, max: 180, step: 5, value: degrees };
  slider(root, "Phase of S", phases, (v) => `${format(v, 0)}°`, (v) => { degrees = v; draw(); });
  const status = add(root, "p", { role: "status" });
  draw();
});
