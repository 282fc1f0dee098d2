export { type Random, seededRandom } from "../checks/random.js";
