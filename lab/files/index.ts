// The entry point `sideband/files`.

export { InputError } from '../input-error.js';
export type { MovementOptions, PositionOptions, ReadOptions } from './options.js';
export { readPositions, type TablePosition } from './table.js';
export { readMovements } from './movements.js';
export type { Movement } from './route.js';
export { readLinks, type LinkTableOptions } from './links.js';
export type { MeasuredLink } from '../../protocols/index.js';
export { readNoise, type NoiseOptions } from './noise.js';
export { readObstacles, type ObstacleReadOptions } from './polygons.js';
export { readGraph, type GraphFile } from './graphml.js';
export { readMiximConfig, type MiximConfig, type MiximOptions } from './mixim-config.js';
