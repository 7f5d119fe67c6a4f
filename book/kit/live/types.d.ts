// The shapes that the modules pass to each other.

type Vec = number[];

// Mathematics

interface Curve {
  domain: Vec;
  position(xi: number): Vec;
  /** The position and four derivatives. */
  jet(xi: number): Vec[];
}

/** One PH curve on 0 ≤ u ≤ 1: control points of its preimage, of that one's rate, and its own. */
interface Piece {
  preimage: Vec[];
  rates: Vec[];
  points: Vec[];
}

interface Path {
  knots: Vec;
  pieces: Piece[];
  /** Why the library would refuse this path, if it would. */
  fault?: string;
}

/** A parsed formula. `constant` is its value if it does not depend on t. */
interface Formula {
  symbol: string;
  operands: Formula[];
  constant?: number;
}

// Pictures, which are plain data. A `Scene` in Python has the same shapes.

interface Mark {
  /** A null breaks a line. */
  points: (Vec | null)[];
  color: string;
  shape?: "line" | "dots" | "arrow" | "ball";
  /** In pixels, but for a ball, whose diameter is in the units of its panel. */
  width?: number;
  dash?: string;
  /** For the legend. */
  name?: string;
  /** Stands beside the last point. */
  text?: string;
}

interface Axis {
  label: string;
  limits: Vec;
  log?: boolean;
}

interface Space {
  /** The lowest and the highest corner. */
  box: Vec[];
  /** Without a unit there are no numbered axes. */
  unit?: string;
  elevation?: number;
}

interface Chart {
  x: Axis;
  y: Axis;
  /** The same scale on both axes. */
  equal?: boolean;
}

/** `key` is a path into the values, such as "start.0". */
interface Grip {
  key: string;
  label: string;
  text?: string;
}
/** Moves anywhere. Its value is its place, unless `valueAt` converts that. */
interface FreeHandle extends Grip {
  at: Vec;
  valueAt?(point: Vec): Vec;
}
/** Moves along a line, over the range of the slider with the same key. */
interface RailHandle extends Grip {
  along(value: number): Vec;
}
type Handle = FreeHandle | RailHandle;

type Panel = (Space | Chart) & { title?: string; marks: Mark[]; handles?: Handle[] };

interface Picture {
  note: string;
  panels: Panel[];
  /** On a wide screen and a narrow one: rows of letters, where a is the first panel. */
  layout?: string[];
  code?: string;
}

/** Between a panel's coordinates and [x, y, depth] in pixels. */
interface Projection {
  toScreen(point: Vec): Vec;
  fromScreen(place: Vec): Vec;
  /** Left, top, right and bottom of the part that shows marks. */
  window: Vec;
  /** Pixels per unit. */
  zoom: number;
  guides: SVGElement[];
}

// Figures

// biome-ignore lint/suspicious/noExplicitAny: each figure has values of its own, as JSON
type Values = Record<string, any>;

interface Slider {
  key: string;
  label: string;
  /** Least, greatest and, if it has steps, the step. */
  range: Vec;
  /** What to show for each whole value, in place of the number. */
  texts?: string[];
}
interface Menu {
  key: string;
  label: string;
  /** Each option sets some values, and is the chosen one while they all hold. */
  options: [text: string, values: Values][];
}
interface Field {
  key: string;
  label: string;
  type: "text" | "checkbox";
}
type Control = Slider | Menu | Field;

interface Figure {
  controls: Control[];
  /** May throw a `Refusal`. */
  draw(values: Values): Picture;
  /** Controls that stand above the picture. */
  form?: Control[];
  /** For a figure whose values live in the page's address. */
  link?: { read(hash: string, start: Values): Values; write(values: Values): string };
}

/** The part of anywidget's model that a figure needs. */
interface Model {
  get(name: "values"): Values;
  set(name: "values", values: Values): void;
  save_changes(): void;
  on(event: "change:values", listener: () => void): void;
}

/** All that a widget shares with Python. Only an explorer has a note and panels. */
type WidgetModel = Model & {
  get(name: "name" | "caption" | "note"): string;
  get(name: "panels"): Panel[];
  on(event: "change:note" | "change:panels", listener: () => void): void;
};

/** Every scene of an explorer. A state names its note, and each panel's outline and marks. */
interface Stored {
  controls: Control[];
  outlines: (Space | Chart)[];
  marks: Mark[];
  states: Record<string, [note: string, panels: [outline: number, marks: number[]][]]>;
}
