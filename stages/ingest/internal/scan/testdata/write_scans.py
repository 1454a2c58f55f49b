"""Write scans with tifffile, Pillow and NumPy into the current folder.

Beside each goes NAME.want: its values as little-endian float64, with x fastest.
"""

import itertools
from typing import Any

import numpy as np
import tifffile
from PIL import Image

SHAPE = (5, 21, 37)  # z, y, x: no edge is a multiple of a tile or of 8
INTEGERS = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8"]
FLOATS = ["f2", "f4", "f8"]
random = np.random.default_rng(1)


def volume(code: str) -> np.ndarray:
    dtype = np.dtype(code)
    if dtype.kind == "f":
        return (random.normal(size=SHAPE) * 10.0 ** random.integers(-7, 4, SHAPE)).astype(dtype)
    if dtype.kind == "b":
        return random.random(SHAPE) < 0.5
    limits = np.iinfo(dtype)
    return random.integers(max(limits.min, -(2**52)), min(limits.max, 2**52), SHAPE, endpoint=True).astype(dtype)


def expect(name: str, values: np.ndarray) -> str:
    values.astype("<f8").tofile(name + ".want")
    return name


def write_with_tifffile() -> None:
    codings: dict[str, dict[str, Any]] = {
        "strips": {"rowsperstrip": 4},
        "tiles": {"tile": (16, 16)},
        "big-deflate": {"bigtiff": True, "compression": "zlib", "rowsperstrip": 8},
        "predicted-tiles": {"compression": "zlib", "predictor": True, "tile": (16, 32)},
    }
    for code, order, (coding, options) in itertools.product(INTEGERS + FLOATS, "<>", codings.items()):
        if "predictor" in options and code in FLOATS + ["u8", "i8"]:
            continue  # tifffile cannot write these by itself
        values = volume(code)
        name = expect(f"{code}-{'le' if order == '<' else 'be'}-{coding}.tif", values)
        tifffile.imwrite(name, values, byteorder=order, photometric="minisblack", **options)

    for samples, planar, (coding, options) in itertools.product((3, 4), ("contig", "separate"), codings.items()):
        values = volume("u2")
        channels = np.stack([values, values, values, volume("u2")][:samples], axis=-1 if planar == "contig" else 1)
        name = expect(f"rgb{samples}-{planar}-{coding}.tif", values)
        tifffile.imwrite(name, channels, photometric="rgb", planarconfig=planar, **options)

    values = volume("?")
    tifffile.imwrite(expect("bits.tif", values), values)
    values = volume("u2")
    zyx = {"axes": "ZYX"}
    tifffile.imwrite(expect("imagej.tif", values), values, imagej=True, metadata=zyx)
    tifffile.imwrite(expect("imagej-one-directory.tif", values), values, imagej=True, truncate=True, metadata=zyx)
    tifffile.imwrite(expect("shaped-one-directory.tif", values), values, truncate=True)
    tifffile.imwrite(expect("ome.tif", values), values, ome=True, metadata=zyx)
    with tifffile.TiffWriter(expect("thumbnail.tif", values)) as writer:
        writer.write(values[0, ::4, ::4], subfiletype=1, metadata=None)
        writer.write(values, metadata=None)

    channels = np.stack([values, values], axis=1)
    tifffile.imwrite("imagej.hyperstack", channels, imagej=True, metadata={"axes": "ZCYX"})
    tifffile.imwrite("ome.hyperstack", channels, ome=True, metadata={"axes": "ZCYX"})
    tifffile.imwrite("shaped.hyperstack", channels)


def write_with_pillow() -> None:
    predictor_tag = 317
    for code, compression, predictor in [
        *itertools.product(("u1", "u2", "i4", "f4"), ("tiff_lzw", "tiff_adobe_deflate"), (1, 2)),
        ("f4", "tiff_lzw", 3),
        ("u1", "packbits", 1),
        ("?", "packbits", 1),
        ("?", "tiff_ccitt", 1),
        ("?", "group4", 1),
    ]:
        values = volume(code)
        values[:, 3:9] = values[0, 0, 0]  # runs, for the run-length codes
        first, *rest = (Image.fromarray(plane) for plane in values)
        name = expect(f"libtiff-{values.dtype}-{compression}-{predictor}.tif", values)
        tags = {predictor_tag: predictor} if predictor > 1 else {}
        first.save(name, save_all=True, append_images=rest, compression=compression, tiffinfo=tags)

    # Every code of the modified Huffman coding: a white run and then a black one, which fill their row.
    lengths = np.array([*range(64), *range(64, 2700, 64), 2700])
    runs = np.arange(2700) >= lengths[:, None]
    Image.fromarray(runs).save(expect("runs.tif", runs), compression="tiff_ccitt")

    grey = volume("u1")[0]
    for mode in ("L", "LA", "RGB", "RGBA"):
        image = Image.fromarray(grey).convert(mode)
        if mode.endswith("A"):
            image.putalpha(Image.fromarray(volume("u1")[0]))
        image.save(expect(f"{mode}.png", grey))
        image.save(expect(f"{mode}.tiff", grey))
    Image.fromarray(grey).save(expect("grey.bmp", grey))
    Image.fromarray(grey).save(expect("transparent.png", grey), transparency=int(grey[0, 0]))
    indexed = Image.fromarray(grey % 4)
    indexed.putpalette([255, 0, 0, 0, 255, 0, 0, 0, 255, 9, 9, 9])
    indexed.save(expect("palette.png", grey % 4))
    for code in ("?", "u2"):
        plane = volume(code)[0]
        Image.fromarray(plane).save(expect(f"{plane.dtype}.png", plane))


def write_with_numpy() -> None:
    for code, order, layout, rank in itertools.product(["?"] + INTEGERS + FLOATS, "<>", "CF", (2, 3)):
        values = volume(code) if rank == 3 else volume(code)[0]
        name = expect(f"{values.dtype}-{'le' if order == '<' else 'be'}-{layout}{rank}.npy", values)
        np.save(name, values.astype(values.dtype.newbyteorder(order), order=layout))


if __name__ == "__main__":
    write_with_tifffile()
    write_with_pillow()
    write_with_numpy()
