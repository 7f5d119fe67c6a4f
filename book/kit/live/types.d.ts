// The shapes that the modules pass to each other.

type Vec = number[];

// Mathematics

interface Curve {
  domain: Vec;
  closed?: boolean;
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
  /** The constant twist, per unit of xi, that closes the frame of a loop. */
  closing?: number;
  /** Why the library would refuse this path, if it would. */
  fault?: string;
  /** The first segment that is at fault. */
  faulty?: number;
}

/** Any curve with a frame. A pose is a position, then e1, e2 and e3. */
interface Framed {
  knots: Vec;
  pose(xi: number): Vec[];
}

/** Samples of a framed curve, from `track` in Python: the position, e1 and e2 at each xi. */
interface Track {
  knots: Vec;
  xi: Vec;
  points: Vec[];
  ahead: Vec[];
  across: Vec[];
}

/** A parsed formula. `constant` is its value if it does not depend on t. */
interface Formula {
  symbol: string;
  operands: Formula[];
  constant?: number;
}

// Pictures, which are plain data. A `Scene` in Python has the same shapes.

interface Mark {
  /** A null breaks a line, and parts a ribbon's segments or a tube's rings. */
  points: (Vec | null)[];
  color: string;
  shape?: "line" | "dots" | "arrow" | "area" | "ball" | "ribbon" | "tube" | "craft";
  /** In pixels. That of a ball, a ribbon or a craft is in the units of its panel. */
  width?: number;
  dash?: string;
  /** For the legend. */
  name?: string;
  /** Stands beside the last point. */
  text?: string;
  /** Nothing hides it. */
  over?: boolean;
  /** Pixels by which an arrow stops short, to leave room for a ring. */
  gap?: number;
  /** A ribbon's e2 at each point. */
  across?: (Vec | null)[];
  /** A ribbon's colour on each segment, in place of its two sides' own. */
  colors?: string[];
  /** A craft's e1, e2 and e3. It shows them as arrows, unless it is bare. */
  axes?: Vec[];
  bare?: boolean;
  /** How a `Scene` sends a ribbon. */
  track?: Track;
}

interface Axis {
  label: string;
  limits: Vec;
  log?: boolean;
  ticks?: [value: number, text: string][];
}

/** Degrees from +x to the camera and above the horizon, and the unit of length. */
interface Camera {
  azimuth?: number;
  elevation?: number;
  /** Degrees that the camera leans, clockwise. */
  tilt?: number;
  unit?: string;
  /** The point that matters most. A zoom keeps it in its place, even as it moves. */
  focus?: Vec;
}
/** A ruled floor under a box, from its lowest corner to its highest. A unit numbers its axes. */
interface Room extends Camera {
  box: Vec[];
}
/** Points that fill the picture, over the height on which shadows fall. A unit gives a scale bar. */
interface Portrait extends Camera {
  subject: Vec[];
  floor?: number;
  compass?: boolean;
}
type Space = Room | Portrait;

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
  /** What follows an underscore is a subscript. */
  text?: string;
}
/** Moves anywhere. Its value is its place, unless `set` says what a place changes. */
interface FreeHandle extends Grip {
  at: Vec;
  set?(point: Vec): Values;
}
/** Moves along a line. With no rail of its own, it has that of the slider with the same key. */
interface RailHandle extends Grip {
  along(value: number): Vec;
  rail?: Rail;
}
interface Rail {
  range: Vec;
  value: number;
  set(value: number): Values;
}
type Handle = FreeHandle | RailHandle;

interface ColorScale {
  label: string;
  stops: [text: string, color: string][];
}

type Panel = (Space | Chart) & {
  title?: string;
  marks: Mark[];
  /** A view of space with handles widens to hold all its marks, unless it has a `focus`. */
  handles?: Handle[];
  /** Handles with no ring, which only a pointer takes. */
  loose?: RailHandle[];
  /** What a click on a point changes. `nearest` gives the pixels from it to the nearest of a list. */
  pick?(point: Vec, nearest: (points: Vec[]) => { index: number; gap: number }): Values | undefined;
  /** When it changes, the reader's zoom is undone. */
  topic?: string;
  scale?: ColorScale;
  inset?: boolean;
};

interface Picture {
  note: string;
  panels: Panel[];
  /** On a wide screen and a narrow one: rows of letters, where a is the first panel. */
  layout?: string[];
  /** The height of those rows on a wide screen, in pixels. */
  rows?: number;
  code?: string;
  /** A button, and what it changes. */
  action?: [text: string, changes: Values];
  /** Values that follow from the others. They are saved with them, and so reach Python. */
  results?: Values;
}

/** What a press does, given the pixels that the pointer has moved since. */
interface Drag {
  move(moved: Vec): void;
  click?(): void;
  end?(): void;
}

/** Between a panel's coordinates and [x, y, depth] in pixels. */
interface Projection {
  toScreen(point: Vec): Vec;
  fromScreen(place: Vec): Vec;
  /** Left, top, right and bottom of the part that shows marks. */
  window: Vec;
  /** Pixels per unit. */
  zoom: number;
  floor?: number;
  /** In a view of space, the place that stays still when only the lens's power changes. */
  anchor?: Vec;
  guides: SVGElement[];
}

type Pen = CanvasRenderingContext2D;
interface Easel {
  pen: Pen;
  palette: import("./paint/palette.js").Palette;
  projection: Projection;
}
interface Layer {
  depth: number;
  draw(): void;
}
type Painter = (mark: Mark, easel: Easel) => Layer[];

// Figures

// biome-ignore lint/suspicious/noExplicitAny: each figure has values of its own, as JSON
type Values = Record<string, any>;

interface Labelled {
  key: string;
  label: string;
  /** Whether to show it. */
  when?(values: Values): boolean;
}
interface Slider extends Labelled {
  /** Least, greatest and, if it has steps, the step. */
  range: Vec | ((values: Values) => Vec);
  /** The value at each whole place, from 1 on, where those are not evenly spaced. */
  stops?: Vec;
  /** What to show in place of the number: for each whole value, or for any. */
  texts?: string[];
  text?(value: number, values: Values): string;
  /** One slider of a figure may have a Play button, which takes it across in this time. */
  seconds?: number;
  autoplay?: boolean;
}
interface Menu extends Labelled {
  /** Each option sets some values, and is the chosen one while they all hold. */
  options: [text: string, values: Values][];
}
interface Field extends Labelled {
  type: "text" | "checkbox";
}
type Control = Slider | Menu | Field;

interface Figure {
  controls: Control[];
  /** May throw a `Refusal`. `start` holds the values that the chapter gave. */
  draw(values: Values, start: Values): Picture;
  /** For values that a chapter leaves out. */
  defaults?: Values;
  /** Controls that stand above the picture. */
  form?: Control[];
  /** For a figure whose values live in the page's address. */
  link?: Link;
}

interface Link {
  /** The changes that a fragment asks for. */
  read(hash: string, start: Values): Values;
  write(values: Values): string;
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
  get(name: "data"): Values;
  on(event: "change:note" | "change:panels", listener: () => void): void;
};

/** Every scene of an explorer. A state names its note, and each panel's outline and marks. */
interface Stored {
  controls: Control[];
  outlines: (Space | Chart)[];
  marks: Mark[];
  states: Record<string, [note: string, panels: [outline: number, marks: number[]][]]>;
}
