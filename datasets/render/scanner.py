"""The simulated printer and scanner, for single characters, strips and pages alike."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import cv2
import numpy as np

from datasets.render import damage
from docsort.types import Floats, Gray


class Risk(NamedTuple):
    """How often a kind of damage is done, and the range of its strength."""

    chance: float
    low: float = 1
    high: float = 1

    def draw(self, rng: Random) -> float:
        """A strength, or 0 when the picture is spared."""
        return rng.uniform(self.low, self.high) if rng.random() < self.chance else 0


NEVER = Risk(0)


def always(low: float, high: float | None = None) -> Risk:
    return Risk(1, low, low if high is None else high)


class Scanner(NamedTuple):
    """Every kind of damage, in the order in which it is done.

    The defaults suit a strip of text. A trainer names what it wants otherwise, so a new kind reaches them all.
    `datasets.render.damage` explains the strengths that are not explained here.
    """

    # In print. Of the first five, at most one is done.
    bolder: Risk = Risk(0.12, 0.4, 0.9)
    lighter: Risk = Risk(0.14, 0.4, 1)
    spread: Risk = Risk(0.1, 1.2, 2.2)
    photocopy: Risk = Risk(0.1, 0.7, 1.3)
    ribbon: Risk = Risk(0.03, 0.55, 1.35)
    tremor: Risk = Risk(0.2, 0.4, 1.5)
    fading: Risk = Risk(0.2, 0.1, 0.25)
    dead_dots: Risk = Risk(0.02, 1.3, 1.3)
    rules: Risk = Risk(0.16, 0.5, 1)
    # On paper. Of all but the first, at most one is done.
    pallor: Risk = always(0, 0.6)  # The light that full ink gives back.
    outline: Risk = Risk(0.01, 1, 3.4)
    picture: Risk = Risk(0.015, 0.04, 0.14)
    stains: Risk = Risk(0.12, 0.02, 0.3)
    show_through: Risk = Risk(0.05, 0.08, 0.3)
    seal: Risk = Risk(0.01, 0.15, 0.55)
    watermark: Risk = Risk(0.01, 0.15, 0.45)
    band: Risk = Risk(0, 0.55, 0.9)
    negative: Risk = NEVER
    # In the scan, in its pixels.
    aliasing: Risk = Risk(0.12)
    fax: Risk = NEVER  # The share of the rows that are scanned.
    skew: Risk = NEVER  # Anticlockwise degrees.
    blur: Risk = Risk(0.5, 0.3, 1.3)
    shake: Risk = Risk(0.03, 2.6, 4)
    sharpening: Risk = Risk(0.1, 0.3, 1.5)
    gamma: Risk = Risk(0.45, 0.65, 1.4)
    grain: Risk = Risk(0.6, 0, 0.08)  # Beside the contrast of the ink.
    dust: Risk = Risk(0.02, 0, 0.002)  # The share of the pixels.
    # The share of full ink that turns black. In black and white, the next four do nothing.
    bilevel: Risk = Risk(0.27, 0.22, 0.55)
    lighting: Risk = Risk(0.2, 0, 0.07)
    shadow: Risk = Risk(0.01, 0.2, 0.6)
    gutter: Risk = NEVER  # The shadow at the left edge, where a book has its spine.
    dimness: Risk = Risk(0.5, 0, 0.45)
    jpeg: Risk = Risk(0.25, 30, 90)
    # Below this zoom, strokes would not survive aliasing or a threshold.
    coarse_zoom: float = 0.45

    @classmethod
    def only(cls, **risks: Risk) -> "Scanner":
        """A scanner that does no other damage than this, for pictures that are not trained on."""
        return cls._make([NEVER] * len(cls._fields))._replace(**risks, coarse_zoom=0)

    def scan(self, ink: Gray, rng: Random, zoom: float = 1) -> Gray:
        """Clean ink of 255 on 0 -> a scan, dark on light, with `zoom` pixels for each drawn one."""
        printed = self.printed(ink.astype(np.float32) * np.float32(1 / 255), rng)
        return self.captured(self.on_paper(printed, rng), rng, zoom)

    def printed(self, ink: Floats, rng: Random) -> Floats:
        """Ink from 0 to 1 spreads, thins, breaks up or fades."""
        weights = (damage.bolder, damage.lighter, damage.spread, damage.photocopied, damage.impressed)
        which, strength = _one_of(rng, self.bolder, self.lighter, self.spread, self.photocopy, self.ribbon)
        steps: list[tuple[Callable[[Floats, Random, float], Floats], float]] = [
            (weights[which], strength),
            (damage.trembling, self.tremor.draw(rng)),
            (damage.faded, self.fading.draw(rng)),
            (damage.with_dead_dots, self.dead_dots.draw(rng)),
            (damage.ruled, self.rules.draw(rng)),
        ]
        for step, strength in steps:
            ink = step(ink, rng, strength) if strength else ink
        return ink

    def on_paper(self, ink: Floats, rng: Random, word_gaps: Sequence[float] = ()) -> Floats:
        """The light that the ink and its ground give back. A band ends at `word_gaps`, which are columns."""
        height, width = ink.shape
        contrast = 1 - self.pallor.draw(rng)
        light = 1 - ink * contrast

        def verso() -> Floats:
            return np.roll(ink, (rng.randrange(height), rng.randrange(width)), (0, 1))

        grounds: list[tuple[Risk, Callable[[float], Floats]]] = [
            (self.outline, lambda reach: damage.outlined(ink, rng, reach) if ink.mean() > 0.1 else light),
            (self.picture, lambda s: light * damage.backdrop(rng, height, width, rng.uniform(0.6, 0.8), s)),
            (self.stains, lambda s: light * (1 - damage.stains(rng, height, width) * (s * contrast))),
            (self.show_through, lambda s: damage.showing_through(light, verso(), rng.uniform(0.8, 2), s)),
            (self.seal, lambda darkness: light * (1 - damage.seal(ink, rng) * darkness)),
            (
                self.watermark,
                lambda s: light * (1 - s * damage.watermark(ink, rng, rng.uniform(4, 9), ink.shape)),
            ),
            (self.band, lambda tint: damage.banded(light, rng, tint, word_gaps)),
            (self.negative, lambda _: damage.negative(light)),
        ]
        which, strength = _one_of(rng, *(risk for risk, _ in grounds))
        return grounds[which][1](strength) if strength else light

    def captured(self, light: Floats, rng: Random, zoom: float = 1) -> Gray:
        """Light from 0 to 1 -> grey levels, with `zoom` pixels for each drawn one."""
        light = self._focused(light, rng, zoom)
        height, width = light.shape
        darkest, lightest = cv2.minMaxLoc(light)[:2]
        contrast = max(lightest - darkest, 1e-3)
        if gamma := self.gamma.draw(rng):
            light = lightest - contrast * (np.maximum(lightest - light, 0) / contrast) ** gamma
        if grain := self.grain.draw(rng):
            light = light + damage.noise(rng, height, width) * (grain * contrast)
        if dust := self.dust.draw(rng):
            light = light.copy()
            for _ in range(round(dust * light.size)):
                y, x, side = rng.randrange(height), rng.randrange(width), rng.choice([1, 1, 2])
                light[y : y + side, x : x + side] = darkest
        level = self.bilevel.draw(rng)
        if level and zoom > self.coarse_zoom and light.mean() > 0.75:  # On plain paper.
            gray = (light > lightest - level * contrast) * np.uint8(255)
        else:
            if unevenness := self.lighting.draw(rng):
                cell = max(60, min(height, width) / rng.uniform(1, 4))
                light = light * (1 + unevenness * (damage.swell(rng, height, width, cell) - 1))
            if shadow := self.shadow.draw(rng):
                light = light * (1 - shadow * damage.shadow(rng, height, width))
            if shadow := self.gutter.draw(rng):
                light = light * (1 - shadow * np.linspace(1, 0, width, dtype=np.float32) ** 6)
            gray = cv2.convertScaleAbs(np.maximum(light, 0), alpha=255 * (1 - self.dimness.draw(rng)))
        quality = self.jpeg.draw(rng)
        return damage.compressed(gray, quality) if quality else np.asarray(gray, np.uint8)

    def _focused(self, light: Floats, rng: Random, zoom: float) -> Floats:
        if zoom != 1:
            height, width = (max(round(side * zoom), 2) for side in light.shape)
            aliased = self.aliasing.draw(rng) and zoom > self.coarse_zoom
            light = damage.resized(
                light, width, height, cv2.INTER_NEAREST_EXACT if aliased else cv2.INTER_AREA
            )
        if share := self.fax.draw(rng):
            height, width = light.shape
            light = damage.resized(light, width, max(round(share * height), 2), cv2.INTER_AREA)
            light = damage.resized(light, width, height, cv2.INTER_NEAREST_EXACT)
        if degrees := self.skew.draw(rng):
            light = damage.turned(light, degrees)
        # Coarse text bears less blur.
        bearable = min(self.blur.high, max(0.35 + 0.95 * zoom, self.blur.low)) if zoom < 1 else self.blur.high
        if sigma := self.blur._replace(high=bearable).draw(rng):
            light = damage.blurred(light, sigma)
        if length := round(self.shake.draw(rng) * zoom):
            light = np.asarray(
                cv2.blur(light, rng.choice([(length, 1), (length, 1), (1, length)])), np.float32
            )
        if gain := self.sharpening.draw(rng):
            light = light + gain * (light - damage.blurred(light, 1.2))
        return light


def _one_of(rng: Random, *risks: Risk) -> tuple[int, float]:
    """Which of the risks strikes, and how hard; the strength is 0 when none does."""
    luck = rng.random()
    for which, risk in enumerate(risks):
        if (luck := luck - risk.chance) < 0:
            return which, rng.uniform(risk.low, risk.high)
    return 0, 0
