// kernel.js is written from the Python library, by ../_bundle/kernel.py.
// A quaternion has its scalar first. Hermite data are the position and its derivatives in u.

/** Algorithm 1. Where the interpolant does not exist, the preimage is a finite stand-in. */
export function interpolate(start: Vec[], end: Vec[], parameters: Vec): [Vec[], exists: boolean];
export function interpolateC2(start: Vec[], end: Vec[]): [Vec[], exists: boolean];
export function twistFreeParameters(start: Vec[], end: Vec[]): [Vec, exists: boolean];

/** The control points of the PH curve with a preimage of degree 1 to 4, or 8. */
export function controlPoints1(preimage: Vec[], origin: Vec): Vec[];
export function controlPoints2(preimage: Vec[], origin: Vec): Vec[];
export function controlPoints3(preimage: Vec[], origin: Vec): Vec[];
export function controlPoints4(preimage: Vec[], origin: Vec): Vec[];
export function controlPoints8(preimage: Vec[], origin: Vec): Vec[];

export function multiply(a: Vec, b: Vec): Vec;
export function rotate(a: Vec, vector: Vec): Vec;
export function star(a: Vec, b: Vec): Vec;
export function solveQuadratic(vector: Vec, angle: number): Vec;
export function roll(angle: number): Vec;
export function rollBetween(a: Vec, b: Vec): number;

/** e1, e2 and e3 of a quaternion's frame. */
export function axes(a: Vec): Vec[];
export function angularVelocity(a: Vec, rate: Vec): Vec;
