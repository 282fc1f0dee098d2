/** The other implementations that tests and benchmarks compare with. */
export const PEER_PACKAGES: readonly string[] = [
  "opencv-python-headless>=4.10",
  "scipy",
  "scikit-image",
  "tifffile",
  "imagecodecs",
  "pymodbus==3.16.3",
];

/** Other people's Jupyter clients, which the kernel must satisfy, and ipykernel to compare with. */
export const CLIENT_PACKAGES: readonly string[] = [
  "jupyter_kernel_test>=0.7",
  "nbclient",
  "nbconvert",
  "papermill",
  "ipykernel",
  // It builds our papermill translator.
  "flit_core>=3.4",
];
