import { refuse } from '../errors.js';
import { Combination, DIFFERENCE, PRODUCT, QUOTIENT, SUM, type Operator } from './combination.js';
import { Mapping, shapeOf, type Level } from './mapping.js';
import { widerDomain } from './shape.js';
import { isSteps, stepsWithNumber, stepsWithSteps } from './steps.js';

/** The product of two levels, such as a power and a gain. Two numbers give a number. */
export function scale(a: number, b: number): number;
/** The product of two levels, point by point. It is a mapping if either is. */
export function scale(a: Mapping, b: Level): Mapping;
/** The product of two levels, point by point. It is a mapping if either is. */
export function scale(a: Level, b: Mapping): Mapping;
/** The product of two levels, each a number or a mapping. */
export function scale(a: Level, b: Level): Level;
export function scale(a: Level, b: Level): Level {
  return typeof a === 'number' && typeof b === 'number' ? a * b : operate(PRODUCT, a, b);
}

/** The sum of two levels. Two numbers give a number. */
export function add(a: number, b: number): number;
/** The sum of two levels, point by point. It is a mapping if either is. */
export function add(a: Mapping, b: Level): Mapping;
/** The sum of two levels, point by point. It is a mapping if either is. */
export function add(a: Level, b: Mapping): Mapping;
/** The sum of two levels, each a number or a mapping. */
export function add(a: Level, b: Level): Level;
export function add(a: Level, b: Level): Level {
  return typeof a === 'number' && typeof b === 'number' ? a + b : operate(SUM, a, b);
}

/** The first level less the second. Two numbers give a number. */
export function subtract(a: number, b: number): number;
/** The first level less the second, point by point. It is a mapping if either is. */
export function subtract(a: Mapping, b: Level): Mapping;
/** The first level less the second, point by point. It is a mapping if either is. */
export function subtract(a: Level, b: Mapping): Mapping;
/** The first level less the second, each a number or a mapping. */
export function subtract(a: Level, b: Level): Level;
export function subtract(a: Level, b: Level): Level {
  return typeof a === 'number' && typeof b === 'number' ? a - b : operate(DIFFERENCE, a, b);
}

/** The first level over the second. As with numbers, x / 0 is infinite and 0 / 0 is NaN. */
export function divide(a: number, b: number): number;
/** The first level over the second, point by point. It is a mapping if either is. */
export function divide(a: Mapping, b: Level): Mapping;
/** The first level over the second, point by point. It is a mapping if either is. */
export function divide(a: Level, b: Mapping): Mapping;
/** The first level over the second, each a number or a mapping. */
export function divide(a: Level, b: Level): Level;
export function divide(a: Level, b: Level): Level {
  return typeof a === 'number' && typeof b === 'number' ? a / b : operate(QUOTIENT, a, b);
}

/** Any pure function of two levels, point by point, such as `Math.max`. */
export function combine(a: number, b: number, operator: (a: number, b: number) => number): number;
/** Any pure function of two levels, point by point. It is a mapping if either is. */
export function combine(a: Mapping, b: Level, operator: (a: number, b: number) => number): Mapping;
/** Any pure function of two levels, point by point. It is a mapping if either is. */
export function combine(a: Level, b: Mapping, operator: (a: number, b: number) => number): Mapping;
/** Any pure function of two levels, each a number or a mapping. */
export function combine(a: Level, b: Level, operator: (a: number, b: number) => number): Level;
export function combine(a: Level, b: Level, operator: (a: number, b: number) => number): Level {
  if (typeof operator !== 'function') refuse('combine: the operator', operator, 'a function of two numbers');
  const apply = (x: number, y: number): number => {
    const result = operator(x, y);
    return typeof result === 'number'
      ? result
      : refuse(`combine: the result for ${x} and ${y}`, result, 'a number');
  };
  if (typeof a === 'number' && typeof b === 'number') return apply(a, b);
  return operate({ name: 'combine', apply, degree: (x, y) => (x + y === 0 ? 0 : Infinity) }, a, b);
}

function operate(operator: Operator, a: Level, b: Level): Mapping {
  if (a instanceof Mapping && typeof b === 'number' && !Number.isNaN(b) && isSteps(a.shape)) {
    return new Mapping(stepsWithNumber(operator, a.shape, b, false));
  }
  if (b instanceof Mapping && typeof a === 'number' && !Number.isNaN(a) && isSteps(b.shape)) {
    return new Mapping(stepsWithNumber(operator, b.shape, a, true));
  }
  const left = a instanceof Mapping ? a.shape : shapeOf(`${operator.name}: the first operand`, a);
  const right = b instanceof Mapping ? b.shape : shapeOf(`${operator.name}: the second operand`, b);
  const dimensions = widerDomain(operator.name, left.dimensions, right.dimensions);
  const table = isSteps(left) && isSteps(right) ? stepsWithSteps(operator, left, right) : undefined;
  return new Mapping(table ?? new Combination(operator, left, right, dimensions));
}
