export { type ComponentOptions, convexHull, fillHoles, label, rejectBorder } from "./components.js";
export { type FindParticlesOptions, findParticles } from "./find.js";
export { particlesToMask } from "./list.js";
export type { ConnectivityOptions, Measurement, Particle, ParticleMeasurements } from "./types.js";
