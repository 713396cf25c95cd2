export { Boxes } from './model/boxes.js';
