"""Evaluates requests from oracle.ts, one JSON line each, until its input closes."""

import ast
import base64
import json
import math
import sys
import textwrap
import traceback
from typing import TextIO

import cv2
import numpy as np
import scipy
import scipy.ndimage
import skimage

DTYPES = {"u8": "uint8", "u16": "uint16", "i16": "int16", "u32": "uint32", "f32": "float32"}


def image(array: np.ndarray) -> dict:
    """Marks an array to come back as an Image of the nearest depth."""
    nearest = {"bool": "uint8", "float64": "float32", "int32": "uint32", "int64": "uint32"}
    array = np.ascontiguousarray(array, nearest.get(array.dtype.name, array.dtype))
    depth = next(name for name, dtype in DTYPES.items() if dtype == array.dtype.name)
    return {"shape": array.shape, "depth": depth, "pixels": base64.b64encode(array).decode()}


def unpack(value: dict) -> object:
    if "pixels" not in value:
        return value
    samples = np.frombuffer(base64.b64decode(value["pixels"]), DTYPES[value["depth"]])
    return samples.reshape(value["shape"]).copy()


def plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    return value


def evaluate(code: str, scope: dict) -> object:
    module = ast.parse(textwrap.dedent(code))
    last = module.body.pop() if module.body and isinstance(module.body[-1], ast.Expr) else None
    exec(compile(module, "<oracle>", "exec"), scope)
    return last and eval(compile(ast.Expression(last.value), "<oracle>", "eval"), scope)


def serve(requests: TextIO, replies: TextIO) -> None:
    given = dict(np=np, cv2=cv2, scipy=scipy, ndi=scipy.ndimage, skimage=skimage, image=image)
    session, scope = None, {}
    sys.stdout = sys.stderr
    for line in requests:
        try:
            request = json.loads(line, object_hook=unpack)
            if request["session"] != session:
                session, scope = request["session"], dict(given)
            scope.update(request["inputs"])
            reply = json.dumps({"value": plain(evaluate(request["code"], scope))})
        except Exception:
            reply = json.dumps({"error": traceback.format_exc()})
        print(reply, file=replies, flush=True)


if __name__ == "__main__":
    sys.stdin.reconfigure(encoding="utf-8")
    serve(sys.stdin, sys.stdout)
