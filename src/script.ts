// "graticule/script": what exported scripts import. Loading it has `tune` run its function at once.
import { beEager } from "./widgets/eager.js";

export { tunesFinished } from "./widgets/eager.js";

beEager();
