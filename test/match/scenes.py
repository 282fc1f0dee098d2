"""Scenes with known poses, and an exhaustive matcher. Only OpenCV, SciPy and geometry are used."""

import functools

import cv2
import numpy as np
import scipy.ndimage as ndi
import scipy.optimize
import skimage.data

FINE = 4  # Parts are drawn this many times finer than the camera sees them.
MARGIN = 3  # Pixels of its own surroundings that a part brings along.
COLOUR_PHOTOS = ["astronaut", "coffee", "chelsea", "rocket", "immunohistochemistry"]
GRAY_PHOTOS = ["camera", "brick", "coins", "grass", "gravel", "page", "text", "moon"]
# A photograph, the centre of the cut, and how many of its pixels make one of ours.
CUTS = {
    "text": ("page", 270, 70, 0.6),
    "texture": ("grass", 256, 256, 1),
    "smooth": ("coins", 213, 195, 0.4),
    "thin": ("camera", 300, 330, 1),
    "face": ("astronaut", 225, 125, 1),
    "cup": ("coffee", 350, 270, 1),
    "stain": ("immunohistochemistry", 200, 200, 1),
}


@functools.cache
def photo(name, colour):
    pixels = getattr(skimage.data, name)().astype(np.float32)
    if pixels.ndim == 3 and not colour:
        return cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    return cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB) if colour and pixels.ndim == 2 else pixels


def drawn(kind, width, height):
    """Shapes that are hard for a pyramid."""
    y, x = np.mgrid[:height, :width]
    x, y = (x - (width - 1) / 2) / FINE, (y - (height - 1) / 2) / FINE
    w, h = width / FINE - 2 * MARGIN, height / FINE - 2 * MARGIN
    radius, turn = np.hypot(x, y), np.arctan2(y, x)
    if kind == "periodic":
        weave = np.sin(x * 2 * np.pi / 4.3) * np.sin(y * 2 * np.pi / 5.1)
        return 128 + 70 * weave + 45 * ((abs(x + w / 8) < w / 5) & (abs(y - h / 9) < h / 7))
    if kind == "lines":
        ink = (abs(x + w / 5) < 0.5) | (abs(y - 0.4 * x - h / 6) < 0.5) | ((abs(y + h / 4) < 0.5) & (x > -w / 5))
        return 210 - 170.0 * ink
    if kind == "ring":
        notch = (x > w * 0.33) & (abs(y) < w / 20)
        return 40 + 170.0 * ((radius < w * 0.42) & (radius > w * 0.2) & ~notch)
    if kind == "gear":
        key = (x > 0) & (x < w * 0.2) & (abs(y) < w / 20)
        return 40 + 170.0 * ((radius < w * (0.39 + 0.05 * np.sign(np.sin(12 * turn)))) & (radius > w / 9) & ~key)
    raise ValueError(kind)


def fine_part(kind, width, height, colour=False):
    size = FINE * (width + 2 * MARGIN), FINE * (height + 2 * MARGIN)
    if kind not in CUTS:
        return cv2.GaussianBlur(drawn(kind, *size).astype(np.float32), (0, 0), 0.4 * FINE)
    name, x, y, zoom = CUTS[kind]
    scale = min(zoom, 280 / width) / FINE
    matrix = np.array([[scale, 0, x - scale * size[0] / 2], [0, scale, y - scale * size[1] / 2]])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(photo(name, colour), matrix, size, flags=flags, borderMode=cv2.BORDER_REFLECT)


def coarse(fine):
    return cv2.resize(fine, (fine.shape[1] // FINE, fine.shape[0] // FINE), interpolation=cv2.INTER_AREA)


def to_bytes(pixels):
    return np.clip(np.rint(pixels), 0, 255).astype(np.uint8)


def clutter(rng, width, height, colour, without):
    """A patchwork of other photographs."""
    names = [name for name in COLOUR_PHOTOS + ([] if colour else GRAY_PHOTOS) if name != without]
    scene = np.zeros((height, width, 3) if colour else (height, width), np.float32)
    side = min(160, width // 2)
    for y in range(0, height, side):
        for x in range(0, width, side):
            source = np.rot90(photo(rng.choice(names), colour), rng.integers(4))
            target = scene[y : y + side, x : x + side]
            top, left = (rng.integers(source.shape[i] - side) for i in (0, 1))
            target[:] = source[top : top + target.shape[0], left : left + target.shape[1]]
    return scene


def place(scene, fine, x, y, angle, scale=1.0):
    """Draws a part at four times the resolution, and averages it down into the scene."""
    reach = int(np.hypot(*fine.shape[:2]) * scale / FINE / 2) + 2
    left, top = max(int(x) - reach, 0), max(int(y) - reach, 0)
    target = scene[top : int(y) + reach, left : int(x) + reach]
    centre = ((fine.shape[1] - 1) / 2, (fine.shape[0] - 1) / 2)
    matrix = cv2.getRotationMatrix2D(centre, angle, scale)
    matrix[:, 2] += (np.array([x - left, y - top]) + 0.5) * FINE - 0.5 - centre
    size = (FINE * target.shape[1], FINE * target.shape[0])
    cover = coarse(cv2.warpAffine(np.ones_like(fine), matrix, size))
    target[:] = target * (1 - cover) + coarse(cv2.warpAffine(fine, matrix, size))


def spots(rng, count, width, height, reach, spacing):
    """Random centres at least `spacing` apart and `reach` from the edges."""
    free = rng.uniform([reach, reach], [width - 1 - reach, height - 1 - reach], (200 * count, 2))
    found = []
    while len(found) < count and len(free):
        found.append(free[0])
        free = free[np.hypot(*(free - free[0]).T) >= spacing]
    return found


def make_scene(kind, size, width=640, height=480, count=6, seed=1, turn=180, around=0, noise=2, colour=False,
               spacing=1, edge=False, blur=0, gain=1, slope=0, scale=1, hidden=0, tint=0):
    """Gives a scene, its template and the true poses. `spacing` is in diagonals of the template."""
    rng = np.random.default_rng(seed)
    fine = fine_part(kind, *size, colour)
    scene = clutter(rng, width, height, colour, CUTS.get(kind, [""])[0])
    diagonal = np.hypot(size[0] + 2 * MARGIN, size[1] + 2 * MARGIN)
    poses = []
    for x, y in spots(rng, count, width, height, diagonal / 2, spacing * diagonal * scale):
        angle = (around + rng.uniform(-turn, turn) + 180) % 360 - 180
        if edge and not poses:
            x = ((size[0] - 1) * abs(np.cos(np.radians(angle))) + (size[1] - 1) * abs(np.sin(np.radians(angle)))) / 2 + 0.2
        part = fine * (1 + slope * np.linspace(-1, 1, fine.shape[1], dtype=np.float32).reshape(1, -1, *[1] * colour))
        if hidden:
            h, w = (int(FINE * side * np.sqrt(hidden)) for side in size[::-1])
            top, left = (FINE * MARGIN + rng.integers(FINE * side - cut) for side, cut in zip(size[::-1], (h, w)))
            part[top : top + h, left : left + w] = rng.uniform(*np.percentile(fine, [10, 90]))
        place(scene, part, x, y, angle, scale)
        poses.append({"x": x, "y": y, "angle": angle})
    if blur:
        scene = cv2.GaussianBlur(scene, (0, 0), blur)
    scene *= gain * (np.float32([1 + tint, 1, 1 - tint]) if colour else 1)
    scene += noise * rng.standard_normal(scene.shape, np.float32)
    return to_bytes(scene), to_bytes(coarse(fine)[MARGIN:-MARGIN, MARGIN:-MARGIN]), poses


def footprint(template, x, y, angle):
    h, w = template.shape
    u, v = np.arange(w) - (w - 1) / 2, np.arange(h)[:, None] - (h - 1) / 2
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return y - u * sin + v * cos, x + u * cos + v * sin


def formula(scene, template, x, y, angle, mask=None):
    """The published score."""
    window = ndi.map_coordinates(scene, footprint(template, x, y, angle), np.float64, order=1, mode="nearest")
    a, b = (window.ravel(), template.ravel()) if mask is None else (window[mask > 0], template[mask > 0])
    a, b = a - a.mean(), b - b.mean()
    return 1000 * max(0, a @ b / np.sqrt((a @ a) * (b @ b) + 1e-30))


def overlap(template, a, b):
    box = lambda pose: ((pose["x"], pose["y"]), template.shape[::-1], -pose["angle"])
    corners = cv2.rotatedRectangleIntersection(box(a), box(b))[1]
    return 0 if corners is None else cv2.contourArea(cv2.convexHull(corners)) / template.size


def exhaustive(scene, template, min_score, max_overlap=0.5):
    """Correlates at full resolution at every position and angle, and polishes each peak."""
    (height, width), (h, w) = scene.shape, template.shape
    side = int(np.hypot(width, height)) + 2
    peaks = []
    steps = int(np.hypot(w, h) * np.pi / 4 / 1.2) + 1  # A corner moves 1.2 px from one to the next.
    for angle in np.arange(steps) * 90 / steps:
        matrix = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), -angle, 1)
        matrix[:, 2] += [(side - width) / 2, (side - height) / 2]
        turned = cv2.warpAffine(scene, matrix, (side, side), borderMode=cv2.BORDER_REPLICATE)
        back = cv2.invertAffineTransform(matrix)
        for quarter in range(4):
            upright = np.ascontiguousarray(np.rot90(template, quarter))
            scores = cv2.matchTemplate(turned, upright, cv2.TM_CCOEFF_NORMED)
            is_peak = (scores == cv2.dilate(scores, np.ones((3, 3)))) & (scores > min_score / 1000 - 0.15)
            for row, column in zip(*np.nonzero(is_peak)):
                x, y = back @ [column + (upright.shape[1] - 1) / 2, row + (upright.shape[0] - 1) / 2, 1]
                if min(x, y, width - x, height - y) > min(w, h) / 2 - 2:
                    peaks.append((scores[row, column], x, y, angle + 90 * quarter))
    found = []
    per_degree = np.hypot(w, h) * np.pi / 360
    peaks = np.array(sorted(peaks, reverse=True)).reshape(-1, 4)
    for i, (rough, *pose) in enumerate(peaks):
        apart = peaks[:i, 1:] - pose
        apart[:, 2] = ((apart[:, 2] + 180) % 360 - 180) * per_degree
        if np.any(np.all(np.abs(apart) < 2, axis=1)):
            continue  # It lies on the slope of a better one.
        near = {"x": pose[0], "y": pose[1], "angle": pose[2]}
        if any(m["score"] > 1000 * rough + 100 and overlap(template, m, near) > max_overlap + 0.1 for m in found):
            continue
        simplex = np.vstack([pose, pose + np.diag([0.5, 0.5, 0.5 / per_degree])])
        best = scipy.optimize.minimize(lambda p: -formula(scene, template, *p), pose, method="Nelder-Mead",
                                       options={"initial_simplex": simplex, "xatol": 0.2, "fatol": 2})
        ys, xs = footprint(template, *best.x)
        if -best.fun >= min_score and min(xs.min(), ys.min(), width - 1 - xs.max(), height - 1 - ys.max()) > -0.4:
            found.append({"x": best.x[0], "y": best.x[1], "angle": (best.x[2] + 180) % 360 - 180, "score": -best.fun})
    kept = []
    for match in sorted(found, key=lambda m: -m["score"]):
        if all(overlap(template, match, other) <= max_overlap for other in kept):
            kept.append(match)
    return kept
