// One panel of a figure: its guides, marks and handles.

import { add, distance, norm, subtract } from "../math/vectors.js";
import { paint } from "../paint/canvas.js";
import { chartProjection } from "../views/chart.js";
import { Lens } from "../views/lens.js";
import { spaceProjection } from "../views/space.js";
import { html, onArrows, onDrag, placeIn, setChildren, setText, svg } from "./dom.js";
import { colorScale } from "./extras.js";
import { HandleView } from "./handle.js";

const DRAG_TURN = 0.5; // degrees for each pixel
const KEY_TURN = 10; // degrees for each press
const KEY_SLIDE = 20; // pixels for each press
const GRASP = 7; // pixels from a handle with no ring, within which a press takes it
const TIE = 3; // pixels, within which no hand tells two rings apart
const HELP =
  "A view of space. Turn it with the arrow keys, slide it with Shift and the arrows, " +
  "and zoom with plus and minus.";

/** @param {Mark[]} marks */
const pointsOf = (marks) => marks.flatMap((mark) => mark.points.filter((point) => point !== null));

/** What a handle can push out of the picture, and the view must widen for. @param {Space & Partial<Panel>} space */
const keptIn = ({ handles, focus, marks = [] }) =>
  handles && !focus ? pointsOf(marks).filter((point) => point.every(Number.isFinite)) : [];

export class PanelView {
  /** @type {HandleView[]} */
  handles = [];
  /** @type {Projection | undefined} */
  projection;
  /** Whether a pointer has hold of one of its handles. */
  holding = false;
  title = html("div", { class: "phodcos-title" });
  guides = svg("svg", { "aria-hidden": "true", "text-anchor": "middle" });
  canvas = html("canvas", { width: 0, "aria-hidden": "true" });
  stage = html("div", { class: "phodcos-stage" }, this.guides, this.canvas);

  /** @param {import("./figure.js").FigureView} host @param {Panel} panel @param {string} area */
  constructor(host, panel, area) {
    this.host = host;
    this.panel = panel;
    /** What the view was last fitted to. @type {Space | Chart} */
    this.outline = panel;
    this.lens = "x" in panel ? undefined : this.letTurn();
    const body = html("div", { class: "phodcos-body" }, this.stage, this.lens?.element ?? "");
    const scale = panel.scale ? colorScale(panel.scale) : "";
    this.element = html("div", { style: `grid-area: ${area}` }, this.title, body, scale);
    this.guides.classList.toggle("phodcos-above", "subject" in panel); // a scale bar, not a grid
    this.element.classList.toggle("phodcos-inset", Boolean(panel.inset));
    onDrag(this.stage, (press) => this.press(press));
    this.stage.addEventListener("mousemove", ({ offsetX, offsetY, buttons }) => {
      if (!buttons) this.stage.style.cursor = this.cursorAt([offsetX, offsetY]);
    });
  }

  /** All the views of space in a figure turn together. Each has its own zoom. */
  letTurn() {
    const { host, stage } = this;
    const lens = new Lens(this, () => host.redrawSoon());
    stage.classList.add("phodcos-space");
    stage.tabIndex = 0;
    stage.setAttribute("role", "group");
    stage.setAttribute("aria-label", HELP);
    onArrows(stage, ([x, y], shift) =>
      shift
        ? lens.slide([KEY_SLIDE * x, KEY_SLIDE * y])
        : host.turnTo(add(host.turned, [-x, y], KEY_TURN)),
    );
    return lens;
  }

  /** The nearest of the points on the screen, and how far it is. @param {Vec} place @param {Vec[]} points */
  nearest(place, points) {
    const places = points.map((point) => this.projection?.toScreen(point) ?? [Infinity, 0]);
    const gaps = places.map((other) => distance(place, other));
    const index = gaps.reduce((best, gap, k) => (gap < gaps[best] ? k : best), 0);
    return { index, place: places[index], gap: gaps[index] ?? Infinity };
  }

  /**
   * What a zoom closes in on: what lies at a place. With no place, it is the first in view of the
   * focus, a craft, and the point nearest to the middle.
   * @param {Vec} [place]
   */
  target(place) {
    const { marks, focus } = /** @type {Panel & Space} */ (this.panel);
    if (place) return [...place, this.nearest(place, pointsOf(marks)).place?.[2] ?? 0];
    const { toScreen, window } = /** @type {Projection} */ (this.projection);
    const [, , width, height] = window;
    const crafts = pointsOf(marks.filter(({ shape }) => shape === "craft"));
    const wanted = (focus ? [focus, ...crafts] : crafts).map(toScreen);
    const central = this.nearest([width / 2, height / 2], pointsOf(marks)).place;
    if (central) wanted.push(central);
    return wanted.find(([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height);
  }

  /** @param {Vec} place */
  looseAt(place) {
    const { loose = [] } = this.panel;
    const points = loose.map((handle) =>
      handle.along(handle.rail?.value ?? this.host.value(handle.key)),
    );
    const { index, gap } = this.nearest(place, points);
    return gap < GRASP ? loose[index] : undefined;
  }

  /** @param {Vec} place */
  pickAt(place) {
    const { projection, panel } = this;
    const nearest = (/** @type {Vec[]} */ points) => this.nearest(place, points);
    return projection && panel.pick?.(projection.fromScreen([...place, 0]), nearest);
  }

  /** @param {Vec} place */
  cursorAt(place) {
    if (this.looseAt(place)) return "move";
    return this.pickAt(place) ? "pointer" : "";
  }

  /** @param {Vec} place */
  clickAt(place) {
    const changes = this.pickAt(place);
    if (changes) this.host.change(changes);
  }

  /** The nearest ring. In a tie a free one wins, since one on a rail has a slider too. @param {Vec} place */
  ringAt(place) {
    const gaps = this.handles.map((ring) => distance(place, ring.place));
    const tied = this.handles.filter((_, k) => gaps[k] < Math.min(...gaps) + TIE);
    const free = tied.filter(({ handle }) => "at" in handle);
    return free[free.length - 1] ?? tied[tied.length - 1];
  }

  /** A ring's target is wide, and must hide neither another ring nor what a click picks. @param {PointerEvent} press @returns {Drag} */
  pressRing(press) {
    const place = placeIn(this.stage, press);
    const drag = this.ringAt(place).grasp();
    return this.panel.pick ? { ...drag, click: () => this.clickAt(place) } : drag;
  }

  /** A drag moves a handle, or the view. A click picks. @param {PointerEvent} press @returns {Drag} */
  press(press) {
    const { host, lens, projection } = this;
    const place = placeIn(this.stage, press);
    const click = () => this.clickAt(place);
    const loose = this.looseAt(place);
    if (loose && projection) return { ...new HandleView(this, loose, projection).grasp(), click };
    let before = [0, 0];
    /** @param {Vec} moved */
    const move = (moved) => {
      const [x, y] = subtract(moved.slice(0, 2), before);
      before = moved;
      if (!lens || !norm([x, y])) return;
      if (press.shiftKey) lens.slide([x, y]);
      else host.turnTo(add(host.turned, [-x, y], DRAG_TURN));
    };
    return { move, click };
  }

  /** Its title comes first, since that takes room. @param {Panel} panel */
  measure(panel) {
    setText(this.title, panel.title ?? "");
    return [this.stage.clientWidth, this.stage.clientHeight];
  }

  /** @param {Panel} panel @param {Vec} size */
  show(panel, size) {
    const { host, lens } = this;
    if (panel.topic !== this.panel.topic) lens?.reset();
    this.panel = panel;
    // A view that followed a handle would run away from the pointer.
    if (!this.holding) this.outline = panel;
    const { outline } = this;
    const projection =
      "x" in outline
        ? chartProjection(outline, size)
        : spaceProjection(outline, keptIn(outline), size, host.turned, /** @type {Lens} */ (lens));
    this.projection = projection;
    setChildren(this.guides, projection.guides);
    paint(this.canvas, size, panel.marks, projection, host.palette);

    const handles = panel.handles ?? [];
    for (const spare of this.handles.splice(handles.length)) spare.element.remove();
    handles.forEach((handle, k) => {
      if (!this.handles[k]) {
        this.handles[k] = new HandleView(this, handle, projection);
        this.stage.append(this.handles[k].element);
      }
      this.handles[k].show(handle, projection);
    });
  }
}
