"""What a scene's pictures must show. Each also holds the engine's own picture to the fault, so that it can fail."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from images import BANDS, white_text
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.float32]


@dataclass
class Pictures:
    sampler: Pixels
    ours: Pixels
    # The sampler's picture at several times the size.
    large: Pixels | None = None


def ripple(pixels: Pixels) -> float:
    """The mean step between neighbours in a row, away from the edges."""
    return float(np.abs(np.diff(pixels[3:-3, 4:-4, 0], axis=1)).mean())


def same(pictures: Pictures) -> str:
    worst = np.abs(pictures.ours - pictures.sampler).max()
    assert pictures.sampler.std() > 15, "the picture is flat"
    assert worst <= 3, f"a pixel is {worst} from the engine's"
    return f"within {worst:.0f} of the engine's picture"


def untouched(pictures: Pictures) -> str:
    assert pictures.sampler.std() > 15, "the picture is flat"
    assert np.array_equal(pictures.ours, pictures.sampler), "the picture has changed"
    return "the engine's picture"


def no_red(pictures: Pictures) -> str:
    assert pictures.ours[..., 1].min() > 245, "the green cell does not fill the picture"
    assert pictures.ours[..., 0].max() <= 2, f"another cell bleeds in, by {pictures.ours[..., 0].max():.0f}"
    return f"red of {pictures.ours[..., 0].max():.0f}, for the sampler's {pictures.sampler[..., 0].max():.0f}"


def only_the_cell(pictures: Pictures) -> str:
    assert pictures.sampler[..., 0].max() > 10, "the sampler does not bleed"
    return no_red(pictures)


def clean_edges(pictures: Pictures) -> str:
    assert pictures.sampler.std() > 15, "the picture is flat"
    worst = np.abs(pictures.ours - pictures.sampler)[[0, -1]].max()
    assert worst <= 2, f"the opposite edge shows, by {worst:.0f}"
    return "neither edge shows the other"


def flat_charts(pictures: Pictures) -> str:
    assert np.abs(pictures.ours - 204).max() <= 1, f"the charts run from {pictures.ours.min():.0f} to {pictures.ours.max():.0f}"
    return "204 throughout"


def light_of(pixels: Pixels) -> float:
    encoded = pixels / 255
    return float(np.where(encoded < 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4).mean())


def keeps_light(pictures: Pictures) -> str:
    share = light_of(pictures.ours) / light_of(np.asarray(white_text(), np.float32))
    assert abs(share - 1) < 0.1, f"the text has {share:.0%} of its light"
    return f"{share:.0%} of the text's light"


def grey(pictures: Pictures) -> str:
    """Black and white average to 188, but to 128 in mips that an engine made of encoded values."""
    mean = pictures.ours[..., 0].mean()
    assert ripple(pictures.ours) < 6, f"the texture beats, by {ripple(pictures.ours):.1f}"
    assert min(abs(mean - 128), abs(mean - 188)) < 6, f"the texture averages to {mean:.0f}"
    return f"grey {mean:.0f}, with a ripple of {ripple(pictures.ours):.1f} for the sampler's {ripple(pictures.sampler):.1f}"


def no_moire(pictures: Pictures) -> str:
    assert ripple(pictures.sampler) > 50, "the sampler draws no moire"
    assert abs(pictures.ours[..., 0].mean() - 188) < 6, f"the light averages to {pictures.ours[..., 0].mean():.0f}"
    return grey(pictures)


def no_moire_in_bands(filtered: Collection[str], pictures: Pictures) -> str:
    """The other maps must keep the sampler's."""
    found = []
    for role, theirs, ours in zip(BANDS, *(np.array_split(side, len(BANDS)) for side in (pictures.sampler, pictures.ours)), strict=True):
        assert ripple(theirs) > 3, f"the {role} map does not show"
        share = ripple(ours) / ripple(theirs)
        assert share < 0.25 if role in filtered else abs(share - 1) < 0.05, f"the {role} map has {share:.0%} of the sampler's ripple"
        found.append(f"{role} {ripple(ours):.1f}/{ripple(theirs):.1f}")
    return "ripple of ours/the sampler: " + ", ".join(found)


def hooked(pictures: Pictures) -> str:
    assert pictures.ours[..., 1].max() == 0, "the hook from before the upgrade is lost"
    assert pictures.ours[..., 2].min() == 255, "the hook from after the upgrade is lost"
    return no_moire(pictures)


def no_outline(pictures: Pictures) -> str:
    """Godot's Compatibility renderer loses up to 7 on its way through an approximate sRGB curve and back."""
    assert pictures.sampler.min() < 235, "the sampler draws no outline"
    assert pictures.ours.min() >= 245, f"there is an outline of {pictures.ours.min()}"
    return f"darkest {pictures.ours.min():.0f}, for the sampler's {pictures.sampler.min():.0f}"


def between(pixels: Pixels) -> float:
    return float((np.abs(pixels - 127.5) < 120).mean())


def smooth(pictures: Pictures) -> str:
    assert between(pictures.sampler) == 0, "the sampler is not nearest"
    assert between(pictures.ours) > 0.8 and pictures.ours.std() > 15, f"{between(pictures.ours):.0%} of the pixels are blended"
    return f"{between(pictures.ours):.0%} of the pixels are blended"


def soft_squares(pictures: Pictures) -> str:
    assert between(pictures.sampler) == 0, "the sampler is not nearest"
    assert 0.03 < between(pictures.ours) < 0.3, f"{between(pictures.ours):.0%} of the pixels are grey"
    return f"{between(pictures.ours):.0%} of the pixels lie on a soft edge"


def errors(pictures: Pictures) -> tuple[float, float]:
    """RMS errors of the sampler and of ours against supersampling, averaged as light."""
    assert pictures.large is not None
    height, width, _ = pictures.ours.shape
    planes = [Image.fromarray(plane**2.2).resize((width, height), Image.Resampling.BICUBIC) for plane in pictures.large.transpose(2, 0, 1)]
    truth = np.dstack([np.asarray(plane) for plane in planes]).clip(0) ** (1 / 2.2)
    # The quad's own edges are not anti-aliased, so only its inside counts.
    covered = (pictures.sampler < 255).any(axis=2)
    inside = np.all([np.roll(covered, (x, y), (0, 1)) for x in (-3, 3) for y in (-3, 3)], axis=0)
    theirs, ours = (float(np.sqrt(((side - truth)[inside] ** 2).mean())) for side in (pictures.sampler, pictures.ours))
    return theirs, ours


def near_supersampling(share: float, pictures: Pictures) -> str:
    """Our error is under this share of the sampler's."""
    theirs, ours = errors(pictures)
    assert np.abs(pictures.ours - pictures.sampler).mean() > 0.5, "the upgrade changes nothing"
    assert ours < share * theirs, f"the error is {ours:.1f}, for the sampler's {theirs:.1f}"
    return f"{ours:.1f} from supersampling, for the sampler's {theirs:.1f}"
