/** Which of its webcams a browser is asked for, and in what mode. */
export interface WebcamWish {
  /** Its position, or a part of its name. Empty for the browser's own choice. */
  readonly label: string;
  readonly size?: readonly [number, number];
  readonly frameRate?: number;
}
