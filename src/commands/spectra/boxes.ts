export { Boxes } from '../../workspace/boxes/boxes.js';
