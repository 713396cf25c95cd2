export { drawBoxes } from './boxes.js';
