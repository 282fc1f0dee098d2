/** The other implementations that tests and benchmarks compare with. */
export const PEER_PACKAGES: readonly string[] = [
  "opencv-python-headless>=4.10",
  "scipy",
  "scikit-image",
  "tifffile",
];
