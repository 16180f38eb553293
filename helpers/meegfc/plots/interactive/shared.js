const GREEN = "#009E73", SKY = "#56B4E9", BROWN = "#A5620F", VIOLET = "#A07CD8", GREY = "#8A8A8A";

// A figure is a custom element, which draws itself whenever a page or Jupyter attaches it.
function defineFigure(kind, draw) {
  if (customElements.get(`meegfc-${kind}`)) return;
  customElements.define(`meegfc-${kind}`, class extends HTMLElement {
    connectedCallback() {
      if (this.shadowRoot) return;
      const root = this.attachShadow({ mode: "open" });
      add(root, "style", {}, STYLE);
      draw(root, JSON.parse(this.dataset.numbers));
    }
  });
}

function add(parent, tag, attributes = {}, text = "") {
  const child = tag === "svg" || parent instanceof SVGElement
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  child.textContent = text;
  return parent.appendChild(set(child, attributes));
}

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function format(value, digits) {
  return Number(value.toFixed(digits)).toFixed(digits).replace("-", "−");
}

// Returns a function that moves the slider without calling `onMove`.
function slider(parent, label, range, describe, onMove) {
  const row = add(parent, "label", { class: "slider" });
  add(row, "span", {}, label);
  const input = add(row, "input", { type: "range", "aria-label": label, ...range });
  const output = add(row, "output", { "aria-hidden": true });
  const show = (value) => {
    input.value = value;
    output.textContent = input.ariaValueText = describe(input.valueAsNumber);
  };
  input.addEventListener("input", () => {
    show(input.value);
    onMove(input.valueAsNumber);
  });
  show(input.value);
  return show;
}

function colourScale(parent, colours, low, high) {
  const scale = add(parent, "div", { class: "scale" });
  add(scale, "span", {}, format(low, 2));
  add(scale, "div").style.background = `linear-gradient(to right, ${colours})`;
  add(scale, "span", {}, format(high, 2));
}

// Calls `onPoint` with x (right) and y (up), on a click or a tap and while the mouse drags.
function pointable(svg, onPoint) {
  const point = (event) => {
    const onScreen = new DOMPoint(event.clientX, event.clientY);
    const { x, y } = onScreen.matrixTransform(svg.getScreenCTM().inverse());
    onPoint(x, -y);
  };
  svg.classList.add("pointable");
  svg.addEventListener("click", point);
  svg.addEventListener("pointermove", (e) => e.pointerType === "mouse" && e.buttons && point(e));
}

function nearest(points, target) {
  const distances = points.map((point) => Math.hypot(...point.map((v, k) => v - target[k])));
  return distances.indexOf(Math.min(...distances));
}
